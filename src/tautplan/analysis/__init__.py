"""Why a schedule is as it is: reasons, float, the critical chain and what-if."""
