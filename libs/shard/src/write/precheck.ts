import { setImmediate as nextTurn } from 'node:timers/promises';
import type { IndexDefinition } from '#events';
import { Mapping } from '#mapping';
import type { Write, WriteCommand } from '../commands';
import { readDocument, type Source } from './decide';

/** Characters. A longer source waits for its turn, where its size is checked before it is parsed. */
const MAX_SOURCE_LENGTH = 64 * 1024;

/** Characters of sources that are checked between two turns, which the append in flight needs too. */
const SLICE_LENGTH = 16 * 1024;

/**
 * Parses a waiting command's sources and tries them on the mapping, while the append before it is in flight. That is
 * half the work of deciding, and needs nothing of the shard's state. What fails here is simply done again then.
 */
export class Precheck {
  private readonly passed: (Source | undefined)[] = [];

  constructor(
    private readonly command: WriteCommand,
    private readonly definition: IndexDefinition,
  ) {}

  get isDone(): boolean {
    return this.passed.length === this.command.writes.length;
  }

  /** Checks some further writes, and lets others have a turn. */
  advance(): Promise<void> {
    for (let characters = 0; characters < SLICE_LENGTH && !this.isDone;) {
      const write = this.command.writes[this.passed.length];
      characters += 'source' in write ? write.source.length + 1 : 1;
      this.passed.push(this.check(write));
    }
    return nextTurn();
  }

  /** The source of the write at this place, if it is known to fit this definition with no new field. */
  sourceAt(place: number, definition: IndexDefinition): Source | undefined {
    return definition === this.definition && place < this.passed.length ? this.passed[place] : undefined;
  }

  private check(write: Write): Source | undefined {
    if (!('source' in write) || write.source.length > MAX_SOURCE_LENGTH) return undefined;
    try {
      const { value, text } = readDocument(write.source);
      return Mapping.of(this.definition).parse(value).dynamicMappings
        ? undefined
        : { value: undefined, text };
    } catch {
      return undefined;
    }
  }
}
