import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { AnnalError, isAnnalError } from '#errors';
import { type Command, MetadataView } from '#metadata';
import { timerDelayOf } from '#notation';
import { ExecuteCommand, type Outcome, type Submission } from '#protocol';
import { Bus, CONTROLLER, type Endpoint } from '#transport';
import { attributionOf, type RestRequest, type Timeouts } from '../http';

/** Milliseconds, for `timeout` and `cluster_manager_timeout` alike, as in OpenSearch. */
export const DEFAULT_TIMEOUT_MS = 30_000;
/** Milliseconds between attempts to reach a controller: short beside the seconds that one takes to start. */
const RETRY_MS = 100;
const PASSING_FAILURES = [
  'node_not_connected_exception',
  'receive_timeout_transport_exception',
  'log_rejected_exception',
  'log_unavailable_exception',
];

/** Who asks for a change, and how long they will wait. */
export interface Asker extends Timeouts {
  actor?: string;
  reason?: string;
}

export function askerOf({ headers, query }: RestRequest<Timeouts, unknown>): Asker {
  const { timeout, master_timeout, cluster_manager_timeout } = query;
  return { ...attributionOf(headers), timeout, master_timeout, cluster_manager_timeout };
}

export function millisecondsToWait(timeout = DEFAULT_TIMEOUT_MS): number {
  return timerDelayOf(timeout);
}

/** Sends changes to the controller. Each is retried under one identity, so it has one effect. */
@Injectable()
export class ControllerClient {
  constructor(
    private readonly bus: Bus,
    private readonly metadata: MetadataView,
  ) {}

  /** When this resolves, the gateway's own view has the change. */
  async execute(command: Command, asker: Asker): Promise<Outcome> {
    const outcome = await this.submit(ExecuteCommand, { command }, asker);
    await this.metadata.atLeast(outcome.metadataVersion);
    return outcome;
  }

  /** Executes a request's command, and gives the usual body of the answer. */
  async acknowledge(
    command: Command,
    request: RestRequest<Timeouts, unknown>,
  ): Promise<{ acknowledged: boolean }> {
    const { acknowledged } = await this.execute(command, askerOf(request));
    return { acknowledged };
  }

  async submit<Request extends Submission, Response>(
    endpoint: Endpoint<Request, Response>,
    content: Omit<Request, keyof Submission>,
    asker: Asker,
  ): Promise<Response> {
    const { clearance } = this.metadata.current;
    const origin = { id: randomUUID(), actor: asker.actor, reason: asker.reason, clearance };
    const request = { ...content, origin, timeoutMs: millisecondsToWait(asker.timeout) } as Request;
    const deadline =
      performance.now() + millisecondsToWait(asker.cluster_manager_timeout ?? asker.master_timeout);
    for (;;) {
      try {
        return await this.bus.call(CONTROLLER, endpoint, request);
      } catch (error) {
        if (!isAnnalError(error, ...PASSING_FAILURES)) throw error;
        if (performance.now() + RETRY_MS < deadline) await pause(RETRY_MS);
        else throw error.type.startsWith('log_') ? error : noController(error);
      }
    }
  }
}

function noController(cause: AnnalError): AnnalError {
  const reason = 'no controller answered in time; check that `annal controller` is running';
  return new AnnalError('cluster_manager_not_discovered_exception', reason, {}, cause);
}
