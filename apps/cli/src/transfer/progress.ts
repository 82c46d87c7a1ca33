import { MultiBar, Presets, type SingleBar } from 'cli-progress';

/** A progress bar on standard error where that is a terminal, and the messages that appear above it. */
export class Progress {
  private readonly display?: MultiBar;
  private readonly bar?: SingleBar;

  /** Without a size there is only a count. */
  constructor(totalBytes: number | undefined) {
    if (!process.stderr.isTTY) return;
    const format = totalBytes
      ? '{bar} {percentage}% | {written} written | {eta_formatted} left'
      : '{written} written';
    this.display = new MultiBar({ format, clearOnComplete: true, forceRedraw: true }, Presets.shades_classic);
    this.bar = this.display.create(totalBytes ?? 1, 0, { written: 0 });
  }

  showBytes(bytes: number): void {
    this.bar?.update(bytes);
  }

  showWritten(records: string): void {
    this.bar?.update({ written: records });
  }

  say(message: string): void {
    if (!this.display) return console.error(message);
    this.display.log(`${message}\n`);
    this.display.update();
  }

  stop(): void {
    this.display?.stop();
  }
}
