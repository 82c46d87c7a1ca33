import type { DocumentEvent } from '#events';
import type { Long } from '#json';
import { DoubleList, TermTable } from '#segments';
import type { Head } from './head';

/** The numbers of a head, at these places. */
const [SEQ_NO, VERSION, EPOCH, RECORDED_AT, DELETED, HEAD_NUMBERS] = [0, 1, 2, 3, 4, 5];

/** The last event of each id in a write buffer. As objects they would live just long enough to be costly to collect. */
export class BufferedHeads {
  private readonly ids = new TermTable();
  private readonly numbers = new DoubleList();
  /** By `seq_no`, the versions that a double cannot hold. */
  private readonly largeVersions = new Map<number, Long>();

  set({ id, seq_no, version, epoch, recorded_at, op }: DocumentEvent): void {
    const { numbers } = this;
    const at = this.ids.add(id) * HEAD_NUMBERS;
    if (at === numbers.length) {
      numbers.reserve(HEAD_NUMBERS);
      numbers.length += HEAD_NUMBERS;
    }
    const { values } = numbers;
    values[at + SEQ_NO] = seq_no;
    values[at + VERSION] = typeof version === 'number' ? version : -1;
    values[at + EPOCH] = epoch;
    values[at + RECORDED_AT] = recorded_at;
    values[at + DELETED] = op === 'delete' ? 1 : 0;
    if (typeof version !== 'number') this.largeVersions.set(seq_no, version);
  }

  get(id: string): Head | undefined {
    const at = this.ids.find(id) * HEAD_NUMBERS;
    if (at < 0) return undefined;
    const { values } = this.numbers;
    const seqNo = values[at + SEQ_NO];
    return {
      seqNo,
      version: values[at + VERSION] < 0 ? this.largeVersions.get(seqNo)! : values[at + VERSION],
      epoch: values[at + EPOCH],
      recordedAt: values[at + RECORDED_AT],
      deleted: values[at + DELETED] === 1,
      segment: undefined,
      row: undefined,
    };
  }
}
