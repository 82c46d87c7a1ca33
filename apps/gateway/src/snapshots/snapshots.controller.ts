import { Controller } from '@nestjs/common';
import { invalidRequest } from '#errors';
import { AwaitSnapshot, CloneSnapshot, CreateSnapshot, DeleteSnapshots } from '#protocol';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { ClusterManagerTimeout, Flag, List, type RestRequest, Route } from '../http';
import { selectionOf, SnapshotBody, WaitParameters } from './snapshot-requests';
import { renderInfo } from './snapshot-views';

class CloneBody {
  @List() indices?: string[];
  @Flag() ignore_unavailable?: boolean;
}

@Controller()
export class SnapshotsController {
  constructor(private readonly controller: ControllerClient) {}

  @Route('PUT|POST /_snapshot/{repository}/{snapshot}', {
    right: 'manage',
    query: WaitParameters,
    body: SnapshotBody,
  })
  async create(request: RestRequest<WaitParameters, SnapshotBody>): Promise<object> {
    const { path, query, body } = request;
    const order = {
      repository: path.repository,
      snapshot: path.snapshot,
      ...selectionOf(body),
      includeGlobalState: body.include_global_state,
      partial: body.partial,
      metadata: body.metadata,
    };
    const snapshot = await this.controller.submit(CreateSnapshot, { order }, askerOf(request));
    if (!query.wait_for_completion) return { accepted: true };
    return {
      snapshot: renderInfo(await this.controller.submit(AwaitSnapshot, { snapshot }, askerOf(request))),
    };
  }

  @Route('PUT /_snapshot/{repository}/{snapshot}/_clone/{target_snapshot}', {
    right: 'manage',
    query: ClusterManagerTimeout,
    body: CloneBody,
  })
  async clone(request: RestRequest<ClusterManagerTimeout, CloneBody>): Promise<object> {
    const { repository, snapshot: source, target_snapshot: target } = request.path;
    const { indices, ignore_unavailable: ignoreUnavailable } = request.body;
    if (!indices?.length) throw invalidRequest('[indices] must name what to clone; * is all of it');
    const order = { repository, source, target, indices, ignoreUnavailable };
    const snapshot = await this.controller.submit(CloneSnapshot, order, askerOf(request));
    await this.controller.submit(AwaitSnapshot, { snapshot }, askerOf(request));
    return { acknowledged: true };
  }

  @Route('DELETE /_snapshot/{repository}/{snapshot}', { right: 'manage', query: ClusterManagerTimeout })
  async delete(request: RestRequest<ClusterManagerTimeout>): Promise<object> {
    const { repository, snapshot } = request.path;
    await this.controller.submit(
      DeleteSnapshots,
      { repository, names: snapshot.split(',') },
      askerOf(request),
    );
    return { acknowledged: true };
  }
}
