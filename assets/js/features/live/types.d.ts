/** What components/live sends and takes. */

interface ClassKernel {
  label: string;
  /** Its features, and one for the offset. */
  size: number;
  factors?: number[][];
  weights?: number[];
  frequencies?: number[][];
  phases?: number[];
}

interface Plan {
  phase: "waiting" | "learning" | "paused" | "closed";
  round: number;
  kernel: string;
  network: string;
  rate: number;
  loss: number;
  split: boolean;
  locked: boolean;
  revealed: boolean;
  /** A class that was opened before this could be chosen has none, and uses its trackers. */
  tracker?: boolean;
  shape: number[];
  removed?: string[];
  muted?: string[];
  /** Those who were removed, and may come back even through a locked door. */
  readmitted?: string[];
}

interface Room extends Plan {
  /** Those who are present. */
  seats: number[];
  /** Whether the teacher's page is there. */
  led?: boolean;
  /** Whether the student who reads this is. */
  isMuted?: boolean;
}

/** One agent's latest message, as its receiver gets it. */
interface Letter {
  seat: number;
  x: number[];
  total: number[] | null;
}

/** A student, as the projector knows them. */
interface Pupil {
  seat: number;
  id: string;
  name: string;
  round: number | null;
  x: number[];
  pull: number;
  /** The gradient of its points' loss, in whole numbers. */
  push: number[];
  /** How many of its points contradict the hidden shape, if many do. */
  wrong: number;
  uses_shape: boolean;
}

/** One who was removed, and stays in the list so that the teacher can let them back in. */
type Removed = Pick<Pupil, "id" | "name" | "seat">;

/** What a browser keeps of a student. */
interface Belongings {
  secret: string;
  name: string;
  seat: number | null;
  points: number[][];
  usesShape?: boolean;
}

/** Posts to one of a class's routes. A refusal has a message and a code. */
type Send = (route: string, body: object, secret: string) => Promise<any>;
