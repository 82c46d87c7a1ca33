import { BehaviorSubject, filter, firstValueFrom, map, of, takeWhile, timeout } from 'rxjs';

export interface Actor {
  /** Why it stopped working, from the moment that it did. */
  readonly failure: unknown;
  /** Resolves when `failure` is set. */
  readonly failed: Promise<void>;
  /** Frees what it holds, whether or not it has failed. */
  stop(): Promise<void>;
}

export interface SupervisorOptions<A> {
  /** Is told why the one before failed. It should give up when `signal` aborts. */
  start(lastFailure: unknown, signal: AbortSignal): Promise<A>;
  onFailure(failure: unknown): void;
}

/** The pause before a restart, in milliseconds, doubles from the first to the last while failures go on. */
const FIRST_BACKOFF_MS = 25;
const MAX_BACKOFF_MS = 2000;
/** An actor that lived this long was healthy, and its failure starts the backoff anew. */
const HEALTHY_AFTER_MS = 10_000;

/** Keeps one actor running, and replaces it when it fails. */
export class Supervisor<A extends Actor> {
  /** Why there is no running actor, if a failure is why. */
  lastFailure: unknown;
  private readonly actors = new BehaviorSubject<A | undefined>(undefined);
  private readonly stopping = new AbortController();
  private readonly supervising: Promise<void>;

  constructor(private readonly options: SupervisorOptions<A>) {
    this.supervising = this.supervise();
  }

  /** The actor, if it is running now. */
  get current(): A | undefined {
    const actor = this.actors.value;
    return actor?.failure === undefined ? actor : undefined;
  }

  /** Waits for a running actor, and gives none if the time runs out or the supervisor stops. */
  running(timeoutMs: number): Promise<A | undefined> {
    const running = this.actors.pipe(
      takeWhile(() => !this.stopping.signal.aborted),
      map(() => this.current),
      filter((actor) => actor !== undefined),
      timeout({ first: timeoutMs, with: () => of(undefined) }),
    );
    return firstValueFrom(running, { defaultValue: undefined });
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.supervising;
    this.actors.complete();
  }

  private async supervise(): Promise<void> {
    const { signal } = this.stopping;
    let backoff = FIRST_BACKOFF_MS;
    while (!signal.aborted) {
      const startedAt = Date.now();
      try {
        await this.runOnce();
      } catch (failure) {
        if (signal.aborted) return;
        this.options.onFailure((this.lastFailure = failure));
        if (Date.now() - startedAt > HEALTHY_AFTER_MS) backoff = FIRST_BACKOFF_MS;
        await this.pause(backoff);
        backoff = Math.min(backoff * 2, MAX_BACKOFF_MS);
      }
    }
  }

  private async runOnce(): Promise<void> {
    const actor = await this.options.start(this.lastFailure, this.stopping.signal);
    this.lastFailure = undefined;
    this.actors.next(actor);
    await this.untilStopped(actor.failed);
    this.actors.next(undefined);
    await actor.stop();
    if (actor.failure !== undefined) throw actor.failure;
  }

  private async pause(milliseconds: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await this.untilStopped(new Promise((resume) => (timer = setTimeout(resume, milliseconds))));
    clearTimeout(timer);
  }

  private untilStopped(other: Promise<void>): Promise<void> {
    const { signal } = this.stopping;
    return new Promise((resolve) => {
      const finish = (): void => {
        signal.removeEventListener('abort', finish);
        resolve();
      };
      if (signal.aborted) finish();
      else signal.addEventListener('abort', finish);
      void other.then(finish);
    });
  }
}
