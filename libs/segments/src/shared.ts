/** An open file with several users. Whoever opens it is the first, and it closes when the last lets go. */
export abstract class Shared {
  private references = 1;

  /** Keeps it open until one more `release`. */
  retain(): void {
    this.references++;
  }

  release(): void {
    if (--this.references === 0) this.close();
  }

  protected abstract close(): void;
}
