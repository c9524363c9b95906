"""Each element of P6 XML that affects the schedule, with its table, fields and codes in XER."""

from collections.abc import Mapping
from typing import NamedTuple


class TableSchema(NamedTuple):
    """An XER table, and each of its fields with the elements that can hold it, the preferred one first."""

    name: str
    fields: Mapping[str, list[str]]


def _table(name: str, **fields: str) -> TableSchema:
    return TableSchema(name, {field: elements.split() for field, elements in fields.items()})


TABLES = {
    "Project": _table(
        "PROJECT",
        proj_id="ObjectId",
        proj_short_name="Id",
        clndr_id="ActivityDefaultCalendarObjectId",
        plan_start_date="PlannedStartDate StartDate",
        plan_end_date="MustFinishByDate",
        last_recalc_date="DataDate",
        priority_num="LevelingPriority",
        export_flag="",
    ),
    "ScheduleOptions": _table(
        "SCHEDOPTIONS",
        schedoptions_id="ProjectObjectId",
        proj_id="ProjectObjectId",
        sched_retained_logic="OutOfSequenceScheduleType",
        sched_progress_override="OutOfSequenceScheduleType",
        sched_calendar_on_relationship_lag="RelationshipLagCalendar",
        sched_lag_early_start_flag="StartToStartLagCalculationType",
        sched_use_expect_end_flag="UseExpectedFinishDates",
        sched_outer_depend_type="IgnoreOtherProjectRelationships",
        level_all_rsrc_flag="LevelAllResources",
    ),
    "ResourceList": _table("RSRCLEVELLIST", schedoptions_id="", rsrc_id=""),
    "Calendar": _table(
        "CALENDAR",
        clndr_id="ObjectId",
        clndr_name="Name",
        default_flag="IsDefault",
        base_clndr_id="BaseCalendarObjectId",
        day_hr_cnt="HoursPerDay",
        clndr_data="",
    ),
    "WBS": _table(
        "PROJWBS",
        wbs_id="ObjectId",
        proj_id="ProjectObjectId",
        parent_wbs_id="ParentObjectId",
        wbs_short_name="Code",
        wbs_name="Name",
        seq_num="SequenceNumber",
        proj_node_flag="",
    ),
    "Activity": _table(
        "TASK",
        task_id="ObjectId",
        proj_id="ProjectObjectId",
        wbs_id="WBSObjectId",
        clndr_id="CalendarObjectId",
        task_code="Id ObjectId",
        task_name="Name",
        task_type="Type",
        status_code="Status",
        target_drtn_hr_cnt="PlannedDuration AtCompletionDuration",
        remain_drtn_hr_cnt="RemainingDuration",
        act_start_date="ActualStartDate",
        act_end_date="ActualFinishDate",
        early_start_date="EarlyStartDate RemainingEarlyStartDate StartDate",
        early_end_date="EarlyFinishDate RemainingEarlyFinishDate FinishDate",
        restart_date="RemainingEarlyStartDate StartDate",
        reend_date="RemainingEarlyFinishDate FinishDate",
        target_start_date="PlannedStartDate",
        target_end_date="PlannedFinishDate",
        cstr_type="PrimaryConstraintType",
        cstr_date="PrimaryConstraintDate",
        cstr_type2="SecondaryConstraintType",
        cstr_date2="SecondaryConstraintDate",
        suspend_date="SuspendDate",
        resume_date="ResumeDate",
        expect_end_date="ExpectedFinishDate",
        external_early_start_date="ExternalEarlyStartDate",
        external_late_end_date="ExternalLateFinishDate",
        priority_type="LevelingPriority",
    ),
    "Relationship": _table(
        "TASKPRED",
        task_id="SuccessorActivityObjectId",
        pred_task_id="PredecessorActivityObjectId",
        pred_type="Type",
        lag_hr_cnt="Lag",
    ),
    "ResourceAssignment": _table(
        "TASKRSRC",
        task_id="ActivityObjectId",
        rsrc_id="ResourceObjectId",
        role_id="RoleObjectId",
        target_qty="PlannedUnits",
        remain_qty="RemainingUnits",
        act_reg_qty="ActualRegularUnits ActualUnits",
        target_qty_per_hr="PlannedUnitsPerTime",
        remain_qty_per_hr="RemainingUnitsPerTime",
        target_lag_drtn_hr_cnt="PlannedLag",
        relag_drtn_hr_cnt="RemainingLag",
        act_start_date="ActualStartDate",
        act_end_date="ActualFinishDate",
        rollup_dates_flag="DrivingActivityDatesFlag",
        curv_id="ResourceCurveObjectId",
        remain_crv="RemainingCurve",
    ),
    "Resource": _table(
        "RSRC",
        rsrc_id="ObjectId",
        rsrc_short_name="Id",
        rsrc_name="Name",
        rsrc_type="ResourceType",
        clndr_id="CalendarObjectId",
        role_id="PrimaryRoleObjectId",
    ),
    "ResourceRate": _table(
        "RSRCRATE",
        rsrc_id="ResourceObjectId ObjectId",
        max_qty_per_hr="MaxUnitsPerTime",
        cost_per_qty="PricePerUnit",
        start_date="EffectiveDate",
        shift_period_id="ShiftPeriodObjectId",
    ),
    "Role": _table("ROLES", role_id="ObjectId", role_short_name="Id", role_name="Name"),
    "ResourceRole": _table("RSRCROLE", rsrc_id="ResourceObjectId", role_id="RoleObjectId"),
    "ResourceCurve": _table(
        "RSRCCURVDATA", curv_id="ObjectId", **{f"pct_usage_{step}": f"Value{5 * step}" for step in range(21)}
    ),
}

FLAGS = {"1": "Y", "true": "Y", "0": "N", "false": "N"}
_CONSTRAINTS = {
    "start on": "CS_MSO",
    "start on or before": "CS_MSOB",
    "start on or after": "CS_MSOA",
    "finish on": "CS_MEO",
    "finish on or before": "CS_MEOB",
    "finish on or after": "CS_MEOA",
    "as late as possible": "CS_ALAP",
    "mandatory start": "CS_MANDSTART",
    "mandatory finish": "CS_MANDFIN",
}
CODES = {
    "cstr_type": _CONSTRAINTS,
    "cstr_type2": _CONSTRAINTS,
    "task_type": {
        "task dependent": "TT_Task",
        "resource dependent": "TT_Rsrc",
        "level of effort": "TT_LOE",
        "start milestone": "TT_Mile",
        "finish milestone": "TT_FinMile",
        "wbs summary": "TT_WBS",
        "0": "TT_Task",
    },
    "pred_type": {
        "finish to start": "PR_FS",
        "start to start": "PR_SS",
        "finish to finish": "PR_FF",
        "start to finish": "PR_SF",
    },
    "sched_calendar_on_relationship_lag": {
        "predecessor activity calendar": "rcal_Predecessor",
        "successor activity calendar": "rcal_Successor",
        "project default calendar": "rcal_ProjDefault",
        "24 hour calendar": "rcal_24Hour",
    },
}
"""Fields that must have one of these values, in any letter case."""
LENIENT_CODES = {
    "status_code": {"in progress": "TK_Active", "completed": "TK_Complete"},
    "priority_type": {name.lower(): f"PT_{name}" for name in ("Top", "High", "Low", "Lowest")},
    "rsrc_type": {"material": "RT_Mat"},
    "sched_retained_logic": {"progress override": "N", "actual dates": "N"},
    "sched_progress_override": {"progress override": "Y"},
    "sched_outer_depend_type": {"1": "SD_None", "true": "SD_None"},
}
"""Fields in which any other value means the default."""
