"""The codes of MS Project XML, and the order in which its schema wants fields."""

from enum import IntEnum

from tautplan.model.link import LinkType

NAMESPACE = "http://schemas.microsoft.com/project"
LINK_TYPES: tuple[LinkType, ...] = ("FF", "FS", "SF", "SS")
TENTHS_A_MINUTE = 10
"""Lags and delays are in tenths of a minute."""
NO_RESOURCE = -65535
REMAINING_WORK = 1
"""The type of timephased data that says when an assignment is still to work."""
DO_NOT_LEVEL = 1000
FIXED_UNITS, FIXED_DURATION = 0, 1
MATERIAL, WORK = 0, 1
FLAT, CONTOURED = 0, 8
_BACK_LOADED = (10, 15, 25, 50, 50, 75, 75, 100, 100, 100)
_EARLY_PEAK = (25, 50, 100, 100, 75, 50, 50, 25, 15, 10)
CURVES = {
    1: _BACK_LOADED,
    2: _BACK_LOADED[::-1],
    3: (25, 50, 100, 50, 25, 25, 50, 100, 50, 25),
    4: _EARLY_PEAK,
    5: _EARLY_PEAK[::-1],
    6: (10, 20, 40, 80, 100, 100, 80, 40, 20, 10),
    7: (25, 50, 75, 100, 100, 100, 100, 75, 50, 25),
}
"""For each named work contour, the percentage of its units in each tenth of an assignment."""
DAYS, ELAPSED_DAYS, PERCENT, ELAPSED_PERCENT = 7, 8, 19, 20
SOURCE_ID_FIELD, SOURCE_ID_ALIAS = 188743731, "Source id"
"""Text1, in which a new file keeps a task's id where that cannot be its UID."""
_ESTIMATED = 32


class Constraint(IntEnum):
    ASAP = 0
    ALAP = 1
    MSO = 2
    MFO = 3
    SNET = 4
    SNLT = 5
    FNET = 6
    FNLT = 7


def is_elapsed(time_format: int) -> bool:
    return time_format % _ESTIMATED in (4, 6, ELAPSED_DAYS, 10, 12, ELAPSED_PERCENT)


def is_percent(time_format: int) -> bool:
    return time_format % _ESTIMATED in (PERCENT, ELAPSED_PERCENT)


_PROJECT = """
    SaveVersion UID Name GUID Title Subject Category Company Manager Author CreationDate Revision LastSaved
    ScheduleFromStart StartDate FinishDate FYStartDate CriticalSlackLimit CurrencyDigits CurrencySymbol
    CurrencyCode CurrencySymbolPosition CalendarUID DefaultStartTime DefaultFinishTime MinutesPerDay
    MinutesPerWeek DaysPerMonth DefaultTaskType DefaultFixedCostAccrual DefaultStandardRate
    DefaultOvertimeRate DurationFormat WorkFormat EditableActualCosts HonorConstraints EarnedValueMethod
    InsertedProjectsLikeSummary MultipleCriticalPaths NewTasksEffortDriven NewTasksEstimated
    SplitsInProgressTasks SpreadActualCost SpreadPercentComplete TaskUpdatesResource FiscalYearStart
    WeekStartDay MoveCompletedEndsBack MoveRemainingStartsBack MoveRemainingStartsForward
    MoveCompletedEndsForward BaselineForEarnedValue AutoAddNewResourcesAndTasks StatusDate CurrentDate
    MicrosoftProjectServerURL Autolink NewTaskStartDate NewTasksAreManual DefaultTaskEVMethod
    ProjectExternallyEdited ExtendedCreationDate ActualsInSync RemoveFileProperties AdminProject
    BaselineCalendar UpdateManuallyScheduledTasksWhenEditingLinks
    KeepTaskOnNearestWorkingTimeWhenMadeAutoScheduled OutlineCodes WBSMasks ExtendedAttributes Calendars
    Tasks Resources Assignments
"""
_TASK = """
    UID GUID ID Name Active Manual Type IsNull CreateDate Contact WBS WBSLevel OutlineNumber OutlineLevel
    Priority Start Finish Duration DurationFormat Work Stop Resume ResumeValid EffortDriven Recurring
    OverAllocated Estimated Milestone Summary DisplayAsSummary Critical IsSubproject IsSubprojectReadOnly
    SubprojectName ExternalTask ExternalTaskProject EarlyStart EarlyFinish LateStart LateFinish
    StartVariance FinishVariance WorkVariance FreeSlack TotalSlack StartSlack FinishSlack FixedCost
    FixedCostAccrual PercentComplete PercentWorkComplete Cost OvertimeCost OvertimeWork ActualStart
    ActualFinish ActualDuration ActualCost ActualOvertimeCost ActualWork ActualOvertimeWork RegularWork
    RemainingDuration RemainingCost RemainingWork RemainingOvertimeCost RemainingOvertimeWork ACWP CV
    ConstraintType CalendarUID ConstraintDate Deadline LevelAssignments LevelingCanSplit LevelingDelay
    LevelingDelayFormat PreLeveledStart PreLeveledFinish Hyperlink HyperlinkAddress HyperlinkSubAddress
    IgnoreResourceCalendar Notes HideBar Rollup BCWS BCWP PhysicalPercentComplete EarnedValueMethod
    PredecessorLink ActualWorkProtected ActualOvertimeWorkProtected ExtendedAttribute
"""
_RESOURCE = """
    UID GUID ID Name Type IsNull Initials Phonetics NTAccount MaterialLabel Code Group WorkGroup
    EmailAddress Hyperlink HyperlinkAddress HyperlinkSubAddress MaxUnits PeakUnits OverAllocated
    AvailableFrom AvailableTo Start Finish CanLevel AccrueAt Work RegularWork OvertimeWork ActualWork
    RemainingWork ActualOvertimeWork RemainingOvertimeWork PercentWorkComplete StandardRate
    StandardRateFormat Cost OvertimeRate OvertimeRateFormat OvertimeCost CostPerUse ActualCost
    ActualOvertimeCost RemainingCost RemainingOvertimeCost WorkVariance CostVariance SV CV ACWP CalendarUID
    Notes BCWS BCWP IsGeneric IsInactive IsEnterprise BookingType ActualWorkProtected
    ActualOvertimeWorkProtected ActiveDirectoryGUID CreationDate ExtendedAttribute Baseline OutlineCode
    CostCenter IsCostResource AssnOwner AssnOwnerGuid IsBudget AvailabilityPeriods
"""
_ASSIGNMENT = """
    UID GUID TaskUID ResourceUID PercentWorkComplete ActualCost ActualFinish ActualOvertimeCost
    ActualOvertimeWork ActualStart ActualWork ACWP Confirmed Cost CostRateTable CostVariance CV Delay Finish
    FinishVariance Hyperlink HyperlinkAddress HyperlinkSubAddress WorkVariance HasFixedRateUnits
    FixedMaterial LevelingDelay LevelingDelayFormat LinkedFields Milestone Notes Overallocated OvertimeCost
    OvertimeWork PeakUnits RateScale RegularWork RemainingCost RemainingOvertimeCost RemainingOvertimeWork
    RemainingWork ResponsePending Start Stop Resume StartVariance Summary SV Units UpdateNeeded VAC Work
    WorkContour BCWS BCWP BookingType ActualWorkProtected ActualOvertimeWorkProtected CreationDate AssnOwner
    AssnOwnerGuid BudgetCost BudgetWork ExtendedAttribute Baseline TimephasedData
"""
FIELD_ORDER = {
    kind: {name: rank for rank, name in enumerate(names.split())}
    for kind, names in (
        ("Project", _PROJECT),
        ("Task", _TASK),
        ("Resource", _RESOURCE),
        ("Assignment", _ASSIGNMENT),
    )
}
"""For each kind of record, the rank of each field up to the last one that is ever added."""
