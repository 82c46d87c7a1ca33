import { Injectable } from '@nestjs/common';
import type { LifecycleCommand } from '#lifecycle';
import { ExecuteLifecycleCommand } from '#protocol';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import type { RestRequest, Timeouts } from '../http';

@Injectable()
export class LifecycleClient {
  constructor(private readonly controller: ControllerClient) {}

  /** Has the controller carry out a request's command, and gives the usual body of the answer. */
  async acknowledge(command: LifecycleCommand, request: RestRequest<Timeouts, unknown>): Promise<object> {
    await this.controller.submit(ExecuteLifecycleCommand, { command }, askerOf(request));
    return { acknowledged: true };
  }
}
