"""Hard limits, well above real use. Within them no sum can overflow a 64-bit integer."""

MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_SHEET_CELLS = 25_000_000  # In all sheets of a file, empty ones included.
MAX_XML_DEPTH = 64
MAX_XML_ELEMENTS = 10_000_000
MAX_OUTLINE_DEPTH = 100
MAX_TASKS = 1_000_000
MAX_LINKS = 5_000_000
MAX_RESOURCES = 100_000
MAX_MODES = 100
MAX_SKILLS = 60  # That one task needs.
MAX_TEAM = 1_000  # The units that one task needs by skill. The result names each.
MAX_NUMBER = 10**12  # One duration, lag, demand or capacity.
MAX_HORIZON = 10**15  # All durations and lags of an undated project together, in periods.
MAX_YEARS = 200  # How far a dated plan may reach from its start, either way.
MAX_CALENDAR_DAYS = 2_000_000  # The days that all of a file's calendar exceptions cover.
