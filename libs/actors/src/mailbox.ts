/** A queue with one reader, bounded by the total weight of its messages. */
export class Mailbox<T> {
  private readonly waiting: { message: T; weight: number }[] = [];
  private weight = 0;
  private closed = false;
  private wake?: () => void;

  constructor(private readonly capacity: number) {}

  /** False if it is full or closed. The last message in may go over the capacity, so that none is too large. */
  offer(message: T, weight: number): boolean {
    if (this.closed || (weight > 0 && this.weight >= this.capacity)) return false;
    this.waiting.push({ message, weight });
    this.weight += weight;
    this.wake?.();
    return true;
  }

  /** Waits for a message, and takes those behind it too up to `maxWeight`. Gives none once it is closed. */
  async take(maxWeight: number): Promise<T[]> {
    while (this.waiting.length === 0 && !this.closed) await new Promise<void>((wake) => (this.wake = wake));
    this.wake = undefined;
    let count = 0;
    let taken = 0;
    while (count < this.waiting.length && (count === 0 || taken + this.waiting[count].weight <= maxWeight)) {
      taken += this.waiting[count++].weight;
    }
    this.weight -= taken;
    return this.waiting.splice(0, count).map((entry) => entry.message);
  }

  /** The first waiting message that fits, which stays in its place. */
  find<Found extends T>(fits: (message: T) => message is Found): Found | undefined {
    return this.waiting.find(({ message }) => fits(message))?.message as Found | undefined;
  }

  /** Gives the messages that will now never be taken. */
  close(): T[] {
    this.closed = true;
    this.wake?.();
    return this.waiting.splice(0).map((entry) => entry.message);
  }
}
