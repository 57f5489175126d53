/** What the well-known functions and methods of Python's library do. Any other is unknown, and may do anything. */
import { Risk } from "./effects.ts";

export interface Habit {
  /**
   * What it does with its arguments: nothing but `holds` or inspects them, `measures` their length, `reads` all that
   * they hold, or `iterates` over them.
   */
  readonly use: "holds" | "measures" | "reads" | "iterates";
  readonly risk: Risk;
  /** Its result is a new mutable object. */
  readonly makesNew?: boolean;
  /** It changes its receiver, or the world outside the program. */
  readonly changes?: "receiver" | "outside";
  /** Its first argument is a function that it calls. */
  readonly callsFirst?: boolean;
}

function table(...rows: (readonly [prefix: string, names: string, habit: Habit])[]): ReadonlyMap<string, Habit> {
  return new Map(rows.flatMap(([prefix, names, habit]) => names.split(/\s+/).map((name) => [prefix + name, habit])));
}

const { none, possible, likely } = Risk;
const READS: Habit = { use: "reads", risk: possible };
const COMPUTES: Habit = { use: "reads", risk: likely };
const BUILDS: Habit = { use: "iterates", risk: possible, makesNew: true };
const MAKES: Habit = { ...READS, makesNew: true };
const TALKS: Habit = { use: "reads", risk: possible, changes: "outside" };

const FUNCTIONS = table(
  ["builtins.", "isinstance issubclass callable id type super slice", { use: "holds", risk: none }],
  ["builtins.", "range", { use: "holds", risk: possible }],
  ["builtins.", "object", { use: "holds", risk: none, makesNew: true }],
  ["builtins.", "len bool hasattr", { use: "measures", risk: possible }],
  ["builtins.", "abs ascii bin format hash hex oct repr round str", READS],
  ["builtins.", "chr complex divmod float int ord pow", COMPUTES],
  ["builtins.", "all any bytes frozenset sum tuple", { use: "iterates", risk: possible }],
  ["builtins.", "max min", { use: "iterates", risk: likely }],
  ["builtins.", "bytearray dict enumerate iter list reversed set sorted zip", BUILDS],
  ["builtins.", "filter map", { ...BUILDS, callsFirst: true }],
  ["builtins.", "print input", TALKS],
  ["collections.", "Counter OrderedDict deque", BUILDS],
  ["collections.", "defaultdict", MAKES],
  ["copy.", "copy deepcopy", MAKES],
  ["datetime.", "date datetime time timedelta", COMPUTES],
  ["decimal.", "Decimal", COMPUTES],
  ["fractions.", "Fraction", COMPUTES],
  ["functools.", "partial", { use: "holds", risk: none, makesNew: true }],
  ["gettext.", "gettext ngettext pgettext", READS],
  ["inspect.", "getmro isawaitable isclass iscoroutine iscoroutinefunction", { use: "holds", risk: possible }],
  ["inspect.", "isfunction isgenerator isgeneratorfunction ismethod ismodule", { use: "holds", risk: none }],
  ["itertools.", "chain combinations count cycle islice permutations product repeat zip_longest", BUILDS],
  ["json.", "dumps", COMPUTES],
  ["json.", "loads", { ...COMPUTES, makesNew: true }],
  ["logging.", "debug info warning error exception critical", TALKS],
  ["math.", "fsum prod", { use: "iterates", risk: possible }],
  [
    "math.",
    "ceil floor trunc fabs gcd hypot isclose isfinite isinf isnan sin cos tan atan atan2 degrees radians",
    READS,
  ],
  ["math.", "sqrt isqrt exp log log2 log10 pow factorial comb perm acos asin", COMPUTES],
  ["numpy.", "arange array concatenate copy empty eye full hstack identity linspace ones stack vstack zeros", MAKES],
  [
    "numpy.",
    "abs argsort cos diag dot exp imag log ones_like outer ravel real sin sqrt unique where zeros_like",
    MAKES,
  ],
  ["numpy.", "all allclose amax amin any argmax argmin count_nonzero max mean min prod sum", READS],
  ["operator.", "attrgetter itemgetter", { use: "holds", risk: none }],
  ["os.", "fsdecode fsencode fspath", READS],
  ["os.path.", "basename dirname isabs join normpath split splitext", READS],
  ["os.path.", "abspath exists isdir isfile realpath", TALKS],
  ["pathlib.", "Path PurePath", READS],
  ["random.", "choice randint random randrange uniform", TALKS],
  ["re.", "compile escape fullmatch match search", READS],
  ["re.", "findall finditer split", MAKES],
  ["textwrap.", "dedent fill indent", READS],
  ["time.", "monotonic perf_counter sleep time", TALKS],
  ["typing.", "cast", { use: "holds", risk: none }],
  ["typing.", "NewType ParamSpec TypeVar", { use: "holds", risk: none, makesNew: true }],
  ["urllib.parse.", "quote quote_plus unquote unquote_plus urljoin urlparse urlsplit", COMPUTES],
);

const TEXT_METHODS = table(
  [
    "",
    `capitalize casefold center endswith expandtabs isalnum isalpha isascii isdecimal isdigit isidentifier islower
    isnumeric isspace istitle isupper ljust lower lstrip partition removeprefix removesuffix rfind rjust rpartition rstrip
    startswith strip swapcase title upper zfill bit_length`,
    READS,
  ],
  ["", "rsplit split splitlines", MAKES],
);

const VIEW_METHODS = table(["", "items keys values", READS]);

const METHODS = table(
  ["", "count find format get isdisjoint issubset issuperset replace translate", READS],
  ["", "end fullmatch group groups is_integer isoformat match search span start total_seconds", READS],
  ["", "decode encode index rindex", COMPUTES],
  ["", "join", { use: "iterates", risk: possible }],
  ["", "copy difference findall groupdict intersection most_common symmetric_difference union", BUILDS],
  [
    "",
    "add append appendleft clear discard insert move_to_end reverse rotate setdefault sort",
    { use: "holds", risk: possible, changes: "receiver" },
  ],
  [
    "",
    "difference_update extend extendleft intersection_update symmetric_difference_update update",
    { use: "iterates", risk: possible, changes: "receiver" },
  ],
  ["", "pop popitem popleft remove", { use: "reads", risk: likely, changes: "receiver" }],
);

/** By its dotted name, as in `builtins.len` or `os.path.join`. */
export function functionHabit(name: string): Habit | undefined {
  const isException = /^builtins\.(\w*(Error|Exception|Warning)|StopIteration|SystemExit)$/.test(name);
  return isException ? { use: "holds", risk: none, makesNew: true } : FUNCTIONS.get(name);
}

/** For a method of a builtin value or container. */
export function methodHabit(name: string): Habit | undefined {
  return untypedMethodHabit(name) ?? METHODS.get(name);
}

/** For a value of unknown type. These names belong to text and mappings wherever no class of the project has them. */
export function untypedMethodHabit(name: string): Habit | undefined {
  return TEXT_METHODS.get(name) ?? VIEW_METHODS.get(name);
}
