import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { BehaviorSubject, distinctUntilChanged, EMPTY, type Observable, switchMap } from 'rxjs';
import { EventLog } from '#events';

/**
 * Whether this controller leads. Only the leader runs background work. Two may believe it for a moment, which does
 * no harm as long as each step of the work is a command that is decided against the metadata.
 */
@Injectable()
export class Leadership implements OnModuleDestroy {
  private readonly states: BehaviorSubject<boolean>;
  private expiry?: NodeJS.Timeout;

  /** Gives the state at once, and then each change. With a log that no other process can write, it is always true. */
  readonly leading: Observable<boolean>;

  constructor(log: EventLog) {
    this.states = new BehaviorSubject(log.exclusive);
    this.leading = this.states.pipe(distinctUntilChanged());
  }

  get isLeading(): boolean {
    return this.states.value;
  }

  /** Subscribes to `work` each time that this controller starts to lead, and unsubscribes when it stops. */
  whileLeading<T>(work: Observable<T>): Observable<T> {
    return this.leading.pipe(switchMap((leads) => (leads ? work : EMPTY)));
  }

  /** Leads for this many milliseconds more, unless it is called again. */
  leadFor(milliseconds: number): void {
    clearTimeout(this.expiry);
    if (milliseconds > 0) this.expiry = setTimeout(() => this.states.next(false), milliseconds);
    this.states.next(milliseconds > 0);
  }

  onModuleDestroy(): void {
    this.leadFor(0);
  }
}
