import { timerDelayOf } from '#notation';

/** Work that says when it wants to be done again, in milliseconds, if nothing asks for it sooner. */
export type ChoreWork = () => Promise<number | undefined>;

/** Does some work whenever it is asked to, one run at a time. Requests during a run lead to one more. */
export class Chore {
  private state: 'idle' | 'running' | 'wanted' | 'stopped' = 'idle';
  private timer?: NodeJS.Timeout;

  /** `onError` gives the pause before the next try. */
  constructor(
    private readonly work: ChoreWork,
    private readonly onError: (error: unknown) => number,
  ) {}

  request(): void {
    if (this.state === 'running') this.state = 'wanted';
    else if (this.state === 'idle') void this.run();
  }

  stop(): void {
    this.state = 'stopped';
    clearTimeout(this.timer);
  }

  private async run(): Promise<void> {
    clearTimeout(this.timer);
    this.state = 'running';
    let hasFailed = false;
    const delay = await this.work().catch((error: unknown) => {
      hasFailed = true;
      return this.onError(error);
    });
    this.afterRun(delay, hasFailed);
  }

  /** After a failure it pauses whatever is asked, since the failure itself may be what causes the requests. */
  private afterRun(delay: number | undefined, hasFailed: boolean): void {
    if (this.state === 'stopped') return;
    if (this.state === 'wanted' && !hasFailed) return void this.run();
    this.state = hasFailed ? 'wanted' : 'idle';
    if (delay !== undefined) this.timer = setTimeout(() => void this.run(), timerDelayOf(Math.max(0, delay)));
  }
}
