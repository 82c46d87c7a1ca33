import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { isAnnalError } from '#errors';
import { type Command, MetadataView } from '#metadata';
import { ExecuteCommand } from '#protocol';
import { Bus, CONTROLLER, type Endpoint } from '#transport';

/** Milliseconds for which a controller is waited for: a few times what it takes another to get the lease. */
const DEFAULT_PATIENCE_MS = 10_000;
const RETRY_MS = 100;

/** Calls the leading controller, with requests that are safe to repeat, and rides out a change of leader. */
@Injectable()
export class ControllerLink {
  constructor(
    private readonly bus: Bus,
    private readonly metadata: MetadataView,
  ) {}

  async call<Request, Response>(
    endpoint: Endpoint<Request, Response>,
    request: Request,
    patienceMs = DEFAULT_PATIENCE_MS,
  ): Promise<Response> {
    const deadline = performance.now() + patienceMs;
    for (;;) {
      try {
        return await this.bus.call(CONTROLLER, endpoint, request);
      } catch (error) {
        const isAway = isAnnalError(
          error,
          'node_not_connected_exception',
          'receive_timeout_transport_exception',
        );
        if (!isAway || performance.now() > deadline) throw error;
        await pause(RETRY_MS);
      }
    }
  }

  /** When this resolves, the node's own view has the change. */
  async execute(command: Command, patienceMs?: number): Promise<void> {
    const request = { command, origin: { id: randomUUID() }, timeoutMs: 0 };
    await this.metadata.atLeast((await this.call(ExecuteCommand, request, patienceMs)).metadataVersion);
  }
}
