import { Controller } from '@nestjs/common';
import type { DataStreamLifecycle } from '#metadata';
import { ControllerClient } from '../cluster/controller-client';
import { Route } from '../http';
import {
  DataStreamFinder,
  DataStreamParameters,
  type DataStreamRequest,
  dataStreamTargetOf,
} from './data-stream-finder';
import { LifecycleBody, lifecycleOf, renderLifecycle } from './lifecycle-body';

@Controller()
export class DataStreamLifecycleController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly finder: DataStreamFinder,
  ) {}

  @Route('GET /_data_stream/{name}/_lifecycle', {
    right: 'read',
    scope: 'indices',
    query: DataStreamParameters,
  })
  async get(request: DataStreamRequest): Promise<object> {
    const { streams } = await this.finder.find(request);
    return {
      data_streams: streams.map(({ name, dataStream }) => ({
        name,
        lifecycle: renderLifecycle(dataStream.lifecycle),
      })),
    };
  }

  @Route('PUT /_data_stream/{name}/_lifecycle', {
    right: 'manage',
    scope: 'indices',
    query: DataStreamParameters,
    body: LifecycleBody,
  })
  put(request: DataStreamRequest<LifecycleBody>): Promise<object> {
    return this.set(lifecycleOf(request.body), request);
  }

  @Route('DELETE /_data_stream/{name}/_lifecycle', {
    right: 'manage',
    scope: 'indices',
    query: DataStreamParameters,
  })
  delete(request: DataStreamRequest): Promise<object> {
    return this.set(null, request);
  }

  private set(lifecycle: DataStreamLifecycle | null, request: DataStreamRequest<unknown>): Promise<object> {
    const streams = dataStreamTargetOf(request);
    return this.controller.acknowledge({ type: 'set_data_stream_lifecycle', streams, lifecycle }, request);
  }
}
