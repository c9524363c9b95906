"""Each kind of thing in an XER file that is changed or not honoured, as its counted warning begins."""

ACTUAL_DATES = 'The scheduling option "Actual Dates" is treated as retained logic'
ACTUAL_MISSING = "Activities marked as started have no actual dates, and are scheduled as not started"
ACTUALS_REVERSED = "An actual finish lies before the actual start, and is taken for both"
AS_LATE_AS_POSSIBLE = "As Late As Possible is not honoured; these activities start as soon as they can"
CALENDAR_ABSENT = "A calendar that is not in the file is replaced by the default one"
CALENDAR_IDLE = "A calendar without working time is given Monday to Friday, 8 to 12 and 13 to 17"
CALENDARS_DIFFER = (
    "Resource-dependent activities whose resources have different calendars "
    "follow the calendar of the one that finishes last"
)
CODE_REPEATED = "A repeated activity ID is made unique by adding #2, #3 and so on"
CONSTRAINT_UNDATED = "Constraints without a date are ignored"
CURVES = "Resource curves are not honoured; the work is spread evenly"
EXPECTED_FINISH = "Expected finish dates are not honoured; the saved remaining duration is used"
LEAD_ACROSS_CALENDARS = (
    "A lead that ends between two shifts of another calendar may start its successor earlier than P6 would"
)
LINK_DANGLING = "Links with activities that are not in the file are left out"
LINK_ON_SUMMARY = "Links on WBS summary activities are left out"
NOT_YET_AVAILABLE = "A resource has no capacity before its first effective date, which lies within the plan"
PART_OF_TASK = "Assignments that cover part of an activity hold their resource for all of it"
PRIORITIES = "Levelling priorities are not used; the search aims at the earliest finish"
RATE_AFTER_PLAN = "A capacity whose first effective date lies after the whole plan is used from the start"
RESOURCE_ABSENT = "Assignments to a role alone, or to a resource that is not in the file, are not levelled"
SHIFTS = "Resource shifts are not honoured; the capacity of the largest shift holds all day"
SPANNING_WORK = "The resources of level-of-effort and WBS summary activities are not levelled"
SUSPENSION_AHEAD = (
    "Suspensions after the data date are not honoured; all remaining work follows the resume date"
)
