/** The wire format: what components/tasks sends. A test holds these fields to the real packets. */

/** The first packet of every reply. */
interface JobStatus {
  name: string;
  state: "reading" | "queued" | "preparing" | "running" | "done" | "stopped" | "failed";
  progress: number;
  message: string;
  /** Given if a busy server has put off the rest. */
  come_back_seconds?: number;
}

/** A change that the server offers: a remedy, or one that would make a refused request acceptable. */
interface Offer {
  label: string;
  changes: Partial<Scenario>;
  /** A sentence, if a remedy lowers the accuracy. */
  cost?: string;
}

/** A word or two for how a run ended, and the status whose colour they take. */
interface Badge {
  tone: string;
  words: string;
}

interface Scene {
  kind: "scene";
  n: number;
  /** By agent, if the rows are dealt by site. */
  agentNames: string[];
  hasSites: boolean;
  /** The parameters of one two-class problem. */
  m: number;
  /** One for two classes, or else one for each class against the rest. An optimum has them end to end. */
  problems: number;
  times: number[];
  optimum: number[];
  stages: Stage[];
  /** The scenario's events, in words. */
  events: string[];
  message: string;
  positions: number[][];
  classes: string[];
  inputs: string[];
  commonest: string;
  /** By "train" and "test": the score of always naming the commonest class. */
  baselines: Record<string, number>;
  rows: number;
  holdings: number[];
  plane: Plane;
  points: Points;
}

interface Stage {
  frame: number;
  start: number;
  /** Between switches of the network. */
  period: number | null;
  /** λ₂, if the network is fixed and balanced. */
  agreementSpeed: number | null;
  absent: number[];
  crashed: number[];
  flipped: number[];
  /** Sources and targets. */
  cuts: number[][];
  /** One side of a split. */
  side: number[];
  /** The points that events have added: their place on the plane, class and holder. */
  added: number[][];
  /** Those that events have changed. */
  settings: Record<string, number>;
  /** For each problem. */
  support: Uint8Array[];
  optimum: number[];
  optimalLosses: number[];
  arrived: Uint8Array | null;
  spread: number;
  /** Added in the browser, by Run.stageAt: where the points are during this stage. */
  points: Points;
}

interface Plane {
  labels: string[];
  ranges: number[][];
  square: boolean;
  /** Whether the upright axis counts agents. */
  hasLanes: boolean;
  note: string;
  size: number;
  /** The point (u, v) stands for the inputs origin + u·axes[0] + v·axes[1]. */
  origin: number[];
  axes: number[][];
  /** (m, size²): the features at each node of a grid. */
  basis: Float32Array;
  /** Names the basis. */
  digest: string;
}

interface Points {
  x: number[];
  y: number[];
  centre: number[];
  classes: Uint8Array;
  tested: Uint8Array;
  /** Added in the browser: whether all its holders are absent. */
  gone?: boolean[];
  /** One bit for each agent and point. */
  held: Uint8Array;
  mapped: Float32Array;
  featureMeans: Float32Array;
}

/** Each array is flat, with time as its first axis. */
interface Series {
  x: Float32Array;
  loss: Float32Array;
  gradientSum: Float32Array;
  distance: Float32Array;
  lyapunov: Float32Array;
  disagreement: Float32Array;
  /** The length of Σq. */
  bias: Float32Array;
}

interface Frames {
  kind: "frames";
  /** For each problem. */
  series: Series[];
  accuracy: Record<string, Float32Array>;
  /** For each frame, which of the networks in links holds. */
  network: Float32Array;
  links: PackedLinks;
}

interface PackedLinks {
  counts: number[];
  totals: number[];
  source: Uint8Array;
  target: Uint8Array;
  weight: Float32Array;
}

interface Caveat {
  kind: "leak" | "amount" | "sites" | "agents" | "lost rows" | "too few" | "useless" | "misses";
  sentence: string;
}

interface Verdict {
  kind: "verdict";
  status: "converged" | "converging" | "stalled" | "diverged";
  sentence: string;
  summary: string;
  converged_at: number | null;
  ending: "arrived" | "levelled" | "swinging" | "running away" | "flew apart" | "unfinished";
  cause: string | null;
  badge: Badge;
  caveats: Caveat[];
  /** The change that answers the first of them, if one does. */
  mend: Offer | null;
  /** The test accuracy in words, with its count and interval. */
  testScore: string | null;
  /** The options of a search for a remedy, if one is needed. */
  trouble: object | null;
  accuracy: number;
  revealed: Uint8Array;
  sampled: number | null;
}

interface Scores {
  kind: "scores";
  parts: Record<string, Score>;
  /** What each of the first agents would learn alone, or null if it has no point. */
  lone: (Float32Array | null)[];
  together: Together;
  reading: { label: string; notes: string[] };
  columns: string[];
  /** By problem and column. */
  importance: number[][];
  /** The text of its file. */
  classifier: string;
}

type Effect = "gains" | "loses" | "unclear";

interface Site {
  name: string;
  rows: number;
  alone: number | null;
  together: number | null;
  effect: Effect | null;
  alone_own: number | null;
  together_own: number | null;
  effect_own: Effect | null;
}

interface Together {
  alone: number;
  together: number;
  effect: Effect;
  /** The rows on which they were scored, in words. */
  basis: string;
  sentence: string;
  hasOwnKinds: boolean;
  sites: Site[];
  /** The score together at some frames, unless it comes from cross-validation. */
  course: { frames: number[]; scores: number[] } | null;
}

interface Score {
  together: number;
  interval: number[] | null;
  alone: (number | null)[];
  central: number;
  confusion: number[][];
}

type RunPacket = Scene | Frames | Verdict | Scores;

/** What a listener makes of one agent's messages. */
interface Overheard {
  kind: "overheard";
  /** Places on the plane. */
  guesses: number[][];
  /** The same, from the first message alone. */
  firstGuesses: number[][];
  sentence: string;
}

/** These three are as in dsvm_core/studies/landscape.py, with flat arrays. */
interface Landscape {
  labels: string[];
  ranges: number[][];
  is_exact: boolean;
  note: string;
  paths: Float32Array;
  present: Uint8Array;
  optimum: Float32Array;
  terms: string[];
  arrows: Float32Array;
  arrow_times: Float32Array;
  bowls: Float32Array;
  bowls_at: Float32Array;
  /** Of a bowl's grid, and the heights of its rings. */
  size: number;
  levels: number[];
}

interface Trackers {
  parameter: number;
  gradients: Float32Array;
  trackers: Float32Array | null;
  reach: number;
  title: string;
}

interface Hinge {
  mu: number;
  margins: Float32Array;
  losses: Float32Array;
  exact: Float32Array;
  point_margins: Float32Array;
  point_losses: Float32Array;
}

interface Why {
  kind: "why";
  landscape: Landscape;
  trackers: Trackers;
  hinge: Hinge;
}
