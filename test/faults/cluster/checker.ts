import type { History, RecordedPastRead, RecordedRead, RecordedWrite, StoredVersion } from './history';

/** Each id's versions at the end, oldest first. */
export type FinalState = Map<string, StoredVersion[]>;

/** Every way in which a history breaks Annal's promises, each as `kind: detail`. */
export function violationsIn(history: History, final: FinalState): string[] {
  const ofIds = [...final].flatMap(([id, versions]) => {
    const writes = history.writes.filter((write) => write.id === id);
    const reads = history.reads.filter((read) => read.id === id);
    const found = [
      ...inVersions(versions, writes),
      ...inWrites(versions, writes),
      ...inReads(versions, writes, reads),
    ];
    return found.map((violation) => `${violation} (document ${id})`);
  });
  return [...ofIds, ...inPastReads(history.pastReads, final)];
}

function* inVersions(versions: StoredVersion[], writes: RecordedWrite[]): Iterable<string> {
  const unused = new Map(writes.map((write) => [write.value, write]));
  for (const [place, { version, value, recordedAt }] of versions.entries()) {
    const write = unused.get(value);
    unused.delete(value);
    if (version !== place + 1) yield `gap: version ${version} stands where ${place + 1} belongs`;
    if (place > 0 && recordedAt <= versions[place - 1].recordedAt)
      yield `time went back: at version ${version}`;
    if (!write) yield `doubled write: ${value} is stored more often than it was sent`;
    else if (write.outcome === 'conflict') yield `refused write applied: ${value}`;
    else if (write.expectedVersion !== version - 1)
      yield `condition ignored: ${value} became version ${version}`;
  }
}

function* inWrites(versions: StoredVersion[], writes: RecordedWrite[]): Iterable<string> {
  const byValue = new Map(writes.map((write) => [write.value, write]));
  for (const { outcome, value, version, expectedVersion, end } of writes) {
    if (outcome === 'acknowledged' && versions[version! - 1]?.value !== value) {
      yield `lost write: ${value} was acknowledged as version ${version}`;
    }
    const rival = byValue.get(versions[expectedVersion]?.value);
    if (outcome === 'conflict' && !(rival && rival.start < end))
      yield `false conflict: ${value} had no rival`;
  }
}

/** A read must see the newest version that any request had shown before it began. */
function* inReads(
  versions: StoredVersion[],
  writes: RecordedWrite[],
  reads: RecordedRead[],
): Iterable<string> {
  const shown = [...writes.filter(({ outcome }) => outcome === 'acknowledged'), ...reads].sort(
    (a, b) => a.end - b.end,
  );
  let newest = 0;
  let next = 0;
  for (const { start, version, value } of reads.toSorted((a, b) => a.start - b.start)) {
    while (next < shown.length && shown[next].end < start) newest = Math.max(newest, shown[next++].version!);
    if (version < newest) yield `stale read: version ${version} after version ${newest}`;
    if (versions[version - 1]?.value !== value) yield `dirty read: ${value} is not version ${version}`;
  }
}

function* inPastReads(reads: RecordedPastRead[], final: FinalState): Iterable<string> {
  const firstAnswers = new Map<string, string>();
  for (const { asOf, hits } of reads) {
    const truth = [...final].flatMap(([id, versions]) => {
      const current = versions.findLast(({ recordedAt }) => recordedAt <= asOf);
      return current ? `${id}=${current.value}` : [];
    });
    if (!firstAnswers.has(asOf)) firstAnswers.set(asOf, hits.join());
    if (firstAnswers.get(asOf) !== hits.join() || truth.sort().join() !== hits.toSorted().join()) {
      yield `past changed: as of ${asOf} a search found ${hits.join()}, and the history has ${truth.join()}`;
    }
  }
}
