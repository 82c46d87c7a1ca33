import { Injectable } from '@nestjs/common';
import { catchError, firstValueFrom, from, of, timeout } from 'rxjs';
import { EventLog } from '#events';

/** Milliseconds. The log's own calls wait out a restart of NATS, which is longer than a probe or a scrape waits. */
const PROBE_TIMEOUT_MS = 2000;

@Injectable()
export class LogProbe {
  constructor(private readonly log: EventLog) {}

  /** The last sequence of the metadata stream, or undefined if NATS does not answer in time. */
  metadataEnd(): Promise<number | undefined> {
    return firstValueFrom(
      from(this.log.metadata().lastSequence()).pipe(
        timeout(PROBE_TIMEOUT_MS),
        catchError(() => of(undefined)),
      ),
    );
  }
}
