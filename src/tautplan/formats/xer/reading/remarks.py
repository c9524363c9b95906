"""Each kind of thing in an XER file that is changed or not honoured, as its counted warning begins."""

ACTUAL_DATES = 'The scheduling option "Actual Dates" is treated as retained logic'
ACTUAL_MISSING = "Activities marked as started have no actual dates, and are scheduled as not started"
ACTUALS_REVERSED = "An actual finish lies before the actual start, and is taken for both"
ASSIGNMENT_DAMAGED = "Assignments whose units, lag or curve cannot be read are left out; correct them in P6"
CALENDAR_ABSENT = "A calendar that is not in the file is replaced by the default one"
CALENDAR_IDLE = "A calendar without working time is given Monday to Friday, 8 to 12 and 13 to 17"
CALENDARS_DIFFER = (
    "Resource-dependent activities that have resources on different calendars, and some that do not drive "
    "their dates, follow the calendar of the one that works longest"
)
CALENDAR_ENTRY = "Exceptions without a date and shifts without valid times are left out; correct them in P6"
CODE_REPEATED = "A repeated activity ID is made unique by adding #2, #3 and so on"
CONSTRAINT_UNDATED = "Constraints without a date are ignored"
CURVE_ABSENT = "A resource curve that is not in the file is taken to be flat"
EXPECTED_FINISH = "Expected finish dates are not honoured; the saved remaining duration is used"
LEAD_ACROSS_CALENDARS = (
    "A lead that ends between two shifts of another calendar may start its successor earlier than P6 would"
)
LINK_DANGLING = "Links with activities that are not in the file are left out"
LINK_ON_SUMMARY = "Links on WBS summary activities are left out"
NOT_YET_AVAILABLE = "A resource has no capacity before its first effective date, which lies within the plan"
NOT_ON_LIST = "Resources that are not on P6's list of those to level are not levelled; see --level-resources"
RATE_AFTER_PLAN = "A capacity whose first effective date lies after the whole plan is used from the start"
RATE_DAMAGED = "Rates whose date, maximum units or price cannot be read are left out; correct them in P6"
RESOURCE_ABSENT = "Assignments to a resource or role that is not in the file are not levelled"
ROLE_IN_PART = (
    "Assignments to a role alone are not levelled if they need part of a unit, or part of their activity"
)
ROLE_UNSTAFFED = "Assignments to a role alone are not levelled where too few resources have that role"
SHIFTS = "Resource shifts are not honoured; the capacity of the largest shift holds all day"
SPANNING_WORK = "The resources of level-of-effort and WBS summary activities are not levelled"
SUSPENSION_AHEAD = "Work that is out of sequence and has a suspension ahead waits until its resume date"
