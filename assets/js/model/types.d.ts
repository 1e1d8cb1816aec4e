/** The page's state. A test holds these fields to what the server gives. */

/** As dsvm_core.Scenario. */
interface Scenario {
  version: number;
  dataset: string;
  points: number;
  share: number;
  kernel: string;
  degree: number;
  gamma: number;
  fourier_features: number;
  noise: number;
  split: string;
  concentration: number;
  test_share: number;
  standardise: boolean;
  components: number;
  topology: string;
  agents: number;
  link_strength: number;
  switching: string;
  switch_rate: number;
  failure_rate: number;
  window: number;
  balance: boolean;
  separate_weights: boolean;
  alpha: number;
  mu: number;
  C: number;
  class_weights: boolean;
  finish: string;
  duration: number;
  start: string;
  tracker_start: string;
  seed: number;
  method: string;
  own_network: boolean;
  gain: number;
  mixing: number;
  tracker_noise: number;
  scheme: string;
  step: number;
  delay: number;
  messages: string;
  coarseness: number;
  clip: number;
  online: string;
  drawing: Drawing | null;
  /** x, y and a brush. */
  painted: number[][];
  file: DataFile | null;
  plot_columns: number[] | null;
  events: RunEvent[];
}

/** Agents are counted from 0. */
interface RunEvent {
  at: number;
  kind: string;
  agent?: number;
  source?: number;
  target?: number;
  agents?: number[];
  points?: number[][];
  changes?: Record<string, number>;
}

/** Source, target and weight. */
type Link = number[];

interface Drawing {
  positions: number[][];
  networks: Link[][];
  /** One for each agent, if any has one. */
  names?: string[];
}

interface DataFile {
  name: string;
  sha256: string;
  content?: string;
  label?: number | string | null;
  features?: number[] | null;
  positive?: string | null;
  negative?: string | null;
  owner?: number | string | null;
  header?: boolean | null;
  decimal?: string | null;
  header_row?: number | null;
  ignore?: (number | string)[];
  include?: (number | string)[];
  sort_files?: boolean;
  overrule?: string[];
  accept?: string[];
  sheet?: string | null;
  group?: number | string | null;
  mark_gaps?: boolean;
  keep_together?: boolean;
  fill_gaps?: boolean;
  all_classes?: boolean;
  convert?: boolean;
}

/** The scenario for a file before it is tuned, and the settings in it that the user chose. */
interface FileDraft {
  scenario: Scenario;
  kept: string[];
}

/** What the server says of its settings and limits, in components/panels/page.py. */
interface Method {
  label: string;
  about: string;
  /** Those of the paper's method that it has. A rival has none, and may have equations of its own. */
  terms: string[];
  equations: string;
  /** Whether it is the paper's. */
  papers: boolean;
  /** Whether it sends no message. */
  silent: boolean;
  /** Why it cannot take events. Empty if it can. */
  noEvents: string;
  tracker: boolean;
  /** Whether a step size that suits another method may not suit it. */
  ownStep: boolean;
}

interface Configuration {
  /** Names in built/. */
  plotly: string;
  opening: string | null;
  defaults: Scenario;
  settings: Record<string, Setting>;
  examples: Record<string, Partial<Scenario>>;
  suits: Record<string, Partial<Scenario>>;
  lessons: Lesson[];
  /** The charts of a run that the server draws for export. */
  figures: string[];
  methods: Record<string, Method>;
  eventKinds: Record<string, { keys: string[]; forAbsent: boolean }>;
  /** The data sets that are drawn at random. */
  generated: string[];
  /** Only in an exported file. */
  offline?: Offline;
  /** The number and name of each class that can be painted. */
  brushes: [number, string][];
  limits: {
    bytes: number;
    agents: number;
    networks: number;
    name: number;
    weight: number[];
    painted: number;
    paintReach: number;
    events: number;
  };
}

interface Setting {
  label: string;
  help: string;
  advanced?: boolean;
  group: string;
  pictured: boolean;
  default: number | string | boolean;
  whole: boolean;
  symbol?: string;
  choices?: Record<string, string>;
  minimum?: number;
  maximum?: number;
  stops?: number[];
  zero?: string;
  when?: Record<string, string[]>;
}

interface Label {
  chart: string;
  text: string;
  x: number;
  y: number;
  side: "left" | "right" | "above" | "below";
  before: boolean;
}

interface Lesson {
  /** Whether it is a step of the tour. */
  tour: boolean;
  /** The sequence that it is in. An own lesson came from a link or from the maker. */
  kind: "tour" | "course" | "own";
  name: string;
  title: string;
  asks: string;
  ranges: Record<string, number[]>;
  labels: Label[];
  log_time: boolean;
  text: string;
  try_this: string;
  notice: string;
  scenario: Scenario;
  changes: Partial<Scenario>;
  group: string;
  question: string;
  choices: string[];
  answer: number;
  chart: string;
  charts: string[];
  charts_after: string[];
  curves: boolean;
  margins: boolean;
  alone: boolean;
  listen: boolean;
  ghost: boolean;
  plain: boolean;
  verdict: boolean;
  /** The names of the lessons whose links now lead here. */
  replaces: string[];
}

/** A teacher's own course, as its link holds it. Its lessons have the keys of a lesson's file. */
interface CourseSource {
  version: number;
  title: string;
  lessons: Record<string, any>[];
}

/** What an exported file plays. */
interface Offline {
  title: string;
  /** The jobs' answers: deflated, and in base64. */
  recording: string;
  /** For a replay: its run, and the one that was pinned. */
  scenario?: Scenario;
  pinned?: Scenario;
  view?: string;
}

type Run = import("./run.js").Run;

/** What is on screen. Whatever is costly to lay out changes only on a beat, which leaves the other frames cheap. */
interface Playhead {
  run: Run;
  position: number;
  t: number;
  resting: boolean;
  ended: boolean;
  beat: boolean;
}

/** A scenario, with what the user chose in it and what it was made from. */
interface OwnRun {
  scenario: Scenario;
  chosen: string[];
  start: Scenario;
}

/** Settings that the program chose, and what it chose them for. */
interface Suggested {
  changes: Partial<Scenario>;
  subject: "data" | "method";
}

/** How a job is going, as the server or the page itself reports it. */
interface Progress {
  state: JobStatus["state"] | "asking" | "suggesting" | "retrying" | "refused" | "cancelled";
  progress?: number;
  message?: string;
  offer?: Offer;
  code?: number;
  run?: Run | null;
  suggested?: Suggested | null;
  /** Once the search has ended: what it found, or a sentence if it could not finish. */
  remedy?: { offer: Offer | null; problem?: string };
}

/** What lib/events.js carries. A name that begins with a verb is a request. */
interface PageEvents {
  scenario: {
    changed: string[];
    /** An edit is the user's, and brings other changes along. To amend is to make just the changes given. */
    cause: "edit" | "amend" | "load" | "file" | "suggestion";
    /** For a file, the settings that the suggestion must leave alone. */
    kept?: string[];
  };
  /** The run on show is new, or has grown. */
  run: Run;
  frame: Playhead;
  status: Progress;
  /** Something to say on the status line. */
  notice: string;
  view: string;
  highlight: undefined;
  /** Colours or type have changed. */
  look: undefined;
  pinned: undefined;
  /** What the charts of why it works show has come, or cannot. */
  why: undefined;
  /** What the decision chart shows has changed. */
  layers: undefined;
  lesson: undefined;
  editor: undefined;
  "own-course": undefined;
  /** Dash has drawn the file dialog, and then its views. */
  dash: undefined;
  "dash-views": undefined;
  /** The choices in a study have changed. */
  study: undefined;
  "show-view": string;
  "show-measures": string[];
  "show-log-time": boolean;
  "show-together": boolean;
  /** What a lesson draws on the charts has changed. */
  notes: undefined;
  "show-layers": { curves?: boolean; margins?: boolean; alone?: boolean };
  /** Only these cards, or null for all. */
  "show-cards": string[] | null;
  "show-decision": undefined;
  "show-settings": boolean;
  "open-editor": string | undefined;
  "open-tour": undefined;
  "leave-tour": undefined;
  "open-painter": undefined;
  "open-file": undefined;
  /** On an agent, or on a link as its source and target. */
  "open-act": { agent?: number; link?: number[] };
}
