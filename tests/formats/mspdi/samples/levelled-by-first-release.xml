<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<Project xmlns="http://schemas.microsoft.com/project"><StartDate>2025-03-03T08:00:00</StartDate><CalendarUID>1</CalendarUID><MinutesPerDay>480</MinutesPerDay><ExtendedAttributes><ExtendedAttribute><FieldID>188744016</FieldID><FieldName>Text30</FieldName><Alias>Tautplan</Alias></ExtendedAttribute></ExtendedAttributes><Calendars><Calendar><UID>1</UID><Name>C1</Name><IsBaseCalendar>1</IsBaseCalendar><BaseCalendarUID>-1</BaseCalendarUID><WeekDays><WeekDay><DayType>1</DayType><DayWorking>0</DayWorking></WeekDay>
<WeekDay><DayType>2</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>3</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>4</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>5</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>6</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>7</DayType><DayWorking>0</DayWorking></WeekDay>
</WeekDays>
</Calendar>
</Calendars>
<Tasks><Task><UID>1</UID><Name>T1</Name><OutlineLevel>1</OutlineLevel><Duration>PT16H0M0S</Duration><ConstraintType>0</ConstraintType><Start>2025-03-03T08:00:00</Start><Finish>2025-03-04T17:00:00</Finish><Priority>1000</Priority><ActualDuration>PT0H0M0S</ActualDuration><RemainingDuration>PT16H0M0S</RemainingDuration></Task>
<Task><UID>2</UID><Name>T2</Name><OutlineLevel>1</OutlineLevel><Duration>PT16H0M0S</Duration><ConstraintType>4</ConstraintType><Start>2025-03-06T08:00:00</Start><Finish>2025-03-07T17:00:00</Finish><ActualDuration>PT0H0M0S</ActualDuration><RemainingDuration>PT16H0M0S</RemainingDuration><ConstraintDate>2025-03-06T08:00:00</ConstraintDate><Deadline>2025-03-20T17:00:00</Deadline><PreLeveledStart>2025-03-03T08:00:00</PreLeveledStart><PreLeveledFinish>2025-03-04T17:00:00</PreLeveledFinish><ExtendedAttribute><FieldID>188744016</FieldID><Value>Levelled to 2025-03-06 08:00; was FNLT 2025-03-20 17:00; deadline 2025-03-20 17:00 added</Value></ExtendedAttribute></Task>
<Task><UID>3</UID><Name>T3</Name><OutlineLevel>1</OutlineLevel><Duration>PT8H0M0S</Duration><ConstraintType>4</ConstraintType><Start>2025-03-05T08:00:00</Start><Finish>2025-03-05T17:00:00</Finish><ActualDuration>PT0H0M0S</ActualDuration><RemainingDuration>PT8H0M0S</RemainingDuration><ConstraintDate>2025-03-05T08:00:00</ConstraintDate><PreLeveledStart>2025-03-04T08:00:00</PreLeveledStart><PreLeveledFinish>2025-03-04T17:00:00</PreLeveledFinish><ExtendedAttribute><FieldID>188744016</FieldID><Value>Levelled to 2025-03-05 08:00; was SNET 2025-03-04 08:00</Value></ExtendedAttribute></Task>
<Task><UID>4</UID><Name>T4</Name><OutlineLevel>1</OutlineLevel><Duration>PT8H0M0S</Duration><ConstraintType>0</ConstraintType><Start>2025-03-06T08:00:00</Start><Finish>2025-03-06T17:00:00</Finish><ActualDuration>PT0H0M0S</ActualDuration><RemainingDuration>PT8H0M0S</RemainingDuration><PreLeveledStart>2025-03-05T08:00:00</PreLeveledStart><PreLeveledFinish>2025-03-05T17:00:00</PreLeveledFinish><PredecessorLink><PredecessorUID>3</PredecessorUID><Type>1</Type></PredecessorLink>
</Task>
</Tasks>
<Resources><Resource><UID>1</UID><Name>Crew</Name><Type>1</Type><MaxUnits>1</MaxUnits></Resource>
</Resources>
<Assignments><Assignment><UID>101</UID><TaskUID>1</TaskUID><ResourceUID>1</ResourceUID><RemainingWork>PT16H0M0S</RemainingWork><Units>1</Units><Work>PT16H0M0S</Work></Assignment>
<Assignment><UID>201</UID><TaskUID>2</TaskUID><ResourceUID>1</ResourceUID><RemainingWork>PT16H0M0S</RemainingWork><Units>1</Units><Work>PT16H0M0S</Work></Assignment>
<Assignment><UID>301</UID><TaskUID>3</TaskUID><ResourceUID>1</ResourceUID><RemainingWork>PT8H0M0S</RemainingWork><Units>1</Units><Work>PT8H0M0S</Work></Assignment>
</Assignments>
</Project>
