import { Controller } from '@nestjs/common';
import { illegalArgument } from '#errors';
import type { JsonObject } from '#json';
import { MetadataView, resolveRepositories } from '#metadata';
import { formatByteSize, parseByteSize } from '#notation';
import { CleanUpRepository, PutRepository, VerifyIntegrity, VerifyRepository } from '#protocol';
import { flattenSettings, renderSettings } from '#settings';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { Flag, ObjectValue, Required, type RestRequest, Route, Text, Timeouts } from '../http';
import { MetadataReadParameters } from '../indices/index-finder';

class PutParameters extends Timeouts {
  @Flag() verify?: boolean;
}

class RepositoryBody {
  @Required() @Text() type!: string;
  @ObjectValue() settings?: JsonObject;
  @Flag() verify?: boolean;
}

class IntegrityParameters extends Timeouts {
  @Flag() verify_blob_contents = true;
  @Text() max_bytes_per_sec?: string;
}

@Controller()
export class RepositoriesController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
  ) {}

  @Route('PUT|POST /_snapshot/{repository}', {
    right: 'manage',
    query: PutParameters,
    body: RepositoryBody,
    bodyRequired: true,
    bodyErrorType: 'action_request_validation_exception',
  })
  async put(request: RestRequest<PutParameters, RepositoryBody>): Promise<object> {
    const { path, query, body } = request;
    const given = Object.entries(flattenSettings(body.settings)).filter(([, value]) => value !== null);
    const settings = Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
    const registration = { name: path.repository, type: body.type, settings };
    const verify = query.verify ?? body.verify ?? true;
    await this.controller.submit(PutRepository, { registration, verify }, askerOf(request));
    return { acknowledged: true };
  }

  @Route(['GET /_snapshot', 'GET /_snapshot/{repository}'], {
    right: 'manage',
    query: MetadataReadParameters,
  })
  async get({ path }: RestRequest<MetadataReadParameters>): Promise<object> {
    const repositories = resolveRepositories(await this.metadata.fresh(), path.repository);
    return new Map(
      repositories.map(({ name, type, settings }) => [name, { type, settings: renderSettings(settings) }]),
    );
  }

  @Route('DELETE /_snapshot/{repository}', { right: 'manage', query: Timeouts })
  delete(request: RestRequest<Timeouts>): Promise<object> {
    return this.controller.acknowledge(
      { type: 'delete_repositories', expression: request.path.repository },
      request,
    );
  }

  @Route('POST /_snapshot/{repository}/_verify', { right: 'manage', query: Timeouts })
  async verify(request: RestRequest<Timeouts>): Promise<object> {
    const { repository } = request.path;
    const nodes = await this.controller.submit(VerifyRepository, { repository }, askerOf(request));
    return { nodes: new Map(nodes.map((name) => [name, { name }])) };
  }

  @Route('POST /_snapshot/{repository}/_cleanup', { right: 'manage', query: Timeouts })
  async cleanUp(request: RestRequest<Timeouts>): Promise<object> {
    const { repository } = request.path;
    const { freed, unreadable } = await this.controller.submit(
      CleanUpRepository,
      { repository },
      askerOf(request),
    );
    const results = { deleted_bytes: freed.bytes, deleted_blobs: freed.files };
    return { results, unreadable_snapshots: unreadable.length > 0 ? unreadable : undefined };
  }

  @Route('POST /_snapshot/{repository}/_verify_integrity', { right: 'manage', query: IntegrityParameters })
  async verifyIntegrity(request: RestRequest<IntegrityParameters>): Promise<object> {
    const { repository } = request.path;
    const { verify_blob_contents: contents, max_bytes_per_sec: rate } = request.query;
    const maxBytesPerSecond = rate === undefined ? undefined : parseByteSize(rate, 'max_bytes_per_sec');
    if (maxBytesPerSecond !== undefined && maxBytesPerSecond <= 0) {
      throw illegalArgument('[max_bytes_per_sec] must be more than 0');
    }
    const asked = { repository, contents, maxBytesPerSecond };
    const { anomalies, checked, generation } = await this.controller.submit(
      VerifyIntegrity,
      asked,
      askerOf(request),
    );
    const status = {
      repository: { name: repository, generation },
      snapshots: { verified: checked.snapshots },
      blobs: {
        verified: checked.blobs,
        verified_size: formatByteSize(checked.bytes),
        verified_size_in_bytes: checked.bytes,
      },
    };
    const result = anomalies.length === 0 ? 'pass' : 'fail';
    return {
      log: anomalies,
      results: { status, final_repository_generation: generation, total_anomalies: anomalies.length, result },
    };
  }
}
