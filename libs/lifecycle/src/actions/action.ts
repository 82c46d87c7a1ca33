import type { Micros } from '#events';
import type { JsonObject } from '#json';
import type {
  Change,
  ClusterMetadata,
  Context,
  IndexFigures,
  IndexMetadata,
  ResizeCommand,
  ResizeOrder,
} from '#metadata';
import type { DslObject } from '#query';
import type { PhaseName } from '../policies/phases';

/** What a policy can have done to an index. `Options` are plain JSON: they are logged, and shown to users. */
export interface Action<Options extends object = object> {
  phases: readonly PhaseName[];
  /** Whether the hot phase may have it only beside a rollover, since it is for an index that takes no writes. */
  followsRollover?: boolean;
  /** Refuses unfit options, and fills in the defaults. */
  parse(options: DslObject): Options;
  /** In order. Their names are in the log, so none is ever renamed. */
  steps(options: Options, phase: PhaseName): Step[];
}

export interface Situation extends Context {
  metadata: ClusterMetadata;
  index: IndexMetadata;
  /** What earlier steps of the action left. */
  notes: JsonObject;
}

/**
 * One step is one event. Each part may throw an `AnnalError`, whose reason should say how to mend things: it is
 * recorded as the step's failure, and the step is tried again.
 */
export interface Step<Found = unknown> {
  name: string;
  /** What stands in the way, judged from the metadata and the time alone. */
  waitsFor?(situation: Situation): Wait | undefined;
  /** Work outside the metadata. It is done again after a crash, so that must be harmless. */
  observe?(situation: Situation, shards: ShardWork): Promise<Found>;
  /** What `explain` says while nothing stands in the way and the step is not over. */
  describe?(situation: Situation): Wait;
  /** Decided on the very metadata that the event is appended to. Default: the step is over, with no effect. */
  decide?(situation: Situation, found: Found): Outcome | Wait;
}

export interface Wait {
  /** For users: what is awaited. */
  message: string;
  /** For users: what to do, if it will not come by itself. */
  advice?: string;
  /** When to look again, if nothing changes before. */
  until?: Micros;
}

export interface Outcome {
  /** The step's effect. */
  change?: Change;
  /** Added to the notes. */
  notes?: JsonObject;
  /** Another step of the same action, or `END_OF_ACTION`. Default: the next one. */
  goTo?: string;
  /** The index that goes on in this one's place. */
  heir?: IndexMetadata;
  /** What ages count from hereafter. */
  origin?: Micros;
}

export const END_OF_ACTION = 'complete';

export interface NamedSnapshot {
  repository: string;
  snapshot: string;
}

/** What steps can ask of an index's shards. */
export interface ShardWork {
  measure(index: IndexMetadata): Promise<IndexFigures['shards']>;
  merge(index: IndexMetadata, maxSegments: number): Promise<void>;
  prepareResize(order: ResizeOrder): Promise<ResizeCommand>;
  /** Gives the uuid of a whole snapshot of the index under this name, which it takes unless it is there. */
  takeSnapshot(named: NamedSnapshot, index: IndexMetadata): Promise<string>;
  /** One that is not there is passed over. */
  deleteSnapshot(named: NamedSnapshot): Promise<void>;
}
