import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import type { RunningSnapshot } from '#metadata';
import {
  AwaitSnapshot,
  CleanUpRepository,
  CloneSnapshot,
  CreateSnapshot,
  DeleteSnapshots,
  GetSnapshotStatus,
  ListSnapshots,
  ListSnapshotsBriefly,
  type Outcome,
  PutRepository,
  MountSnapshot,
  RestoreSnapshot,
  type SnapshotQuery,
  VerifyIntegrity,
  VerifyRepository,
} from '#protocol';
import { Throttle } from '#repositories';
import {
  type BriefSnapshotInfo,
  type IntegrityReport,
  type SnapshotInfo,
  type SnapshotStatus,
  type Sweep,
  verifyIntegrity,
} from '#snapshots';
import type { RequestOf } from '#transport';
import { BackgroundWork } from './background-work';
import { MountService } from './mount.service';
import { RepositoriesService } from './repositories.service';
import { RestoreService } from './restore.service';
import { SnapshotCreation } from './snapshot-creation';
import { SnapshotDeletion } from './snapshot-deletion';
import { SnapshotReports } from './snapshot-reports';

@Controller()
export class SnapshotsController {
  constructor(
    private readonly repositories: RepositoriesService,
    private readonly creation: SnapshotCreation,
    private readonly deletion: SnapshotDeletion,
    private readonly reports: SnapshotReports,
    private readonly restores: RestoreService,
    private readonly background: BackgroundWork,
    private readonly mounts: MountService,
  ) {}

  @MessagePattern(PutRepository.pattern)
  put(@Payload() { registration, verify, origin }: RequestOf<typeof PutRepository>): Promise<void> {
    return this.repositories.put(registration, verify, origin);
  }

  @MessagePattern(VerifyRepository.pattern)
  verify(@Payload() { repository }: RequestOf<typeof VerifyRepository>): Promise<string[]> {
    return this.repositories.verify(repository);
  }

  @MessagePattern(CleanUpRepository.pattern)
  cleanUp(@Payload() { repository }: RequestOf<typeof CleanUpRepository>): Promise<Sweep> {
    return this.deletion.cleanUp(repository);
  }

  @MessagePattern(VerifyIntegrity.pattern)
  async verifyIntegrity(@Payload() request: RequestOf<typeof VerifyIntegrity>): Promise<IntegrityReport> {
    const { repository, contents, maxBytesPerSecond: rate } = request;
    const options = {
      contents,
      throttle: rate ? new Throttle(rate) : undefined,
      signal: this.background.signal,
    };
    return verifyIntegrity(await this.repositories.open(repository), options);
  }

  @MessagePattern(CreateSnapshot.pattern)
  create(@Payload() { order, origin }: RequestOf<typeof CreateSnapshot>): Promise<RunningSnapshot> {
    return this.creation.create(order, origin);
  }

  @MessagePattern(CloneSnapshot.pattern)
  clone(@Payload() request: RequestOf<typeof CloneSnapshot>): Promise<RunningSnapshot> {
    return this.creation.clone(request);
  }

  @MessagePattern(AwaitSnapshot.pattern)
  completed(@Payload() { snapshot }: RequestOf<typeof AwaitSnapshot>): Promise<SnapshotInfo> {
    return this.reports.completed(snapshot);
  }

  @MessagePattern(DeleteSnapshots.pattern)
  delete(@Payload() { repository, names, origin }: RequestOf<typeof DeleteSnapshots>): Promise<void> {
    return this.deletion.delete(repository, names, origin);
  }

  @MessagePattern(ListSnapshots.pattern)
  list(@Payload() query: SnapshotQuery): Promise<SnapshotInfo[]> {
    return this.reports.list(query);
  }

  @MessagePattern(ListSnapshotsBriefly.pattern)
  listBriefly(@Payload() query: SnapshotQuery): Promise<BriefSnapshotInfo[]> {
    return this.reports.listBriefly(query);
  }

  @MessagePattern(GetSnapshotStatus.pattern)
  status(@Payload() query: SnapshotQuery): Promise<SnapshotStatus[]> {
    return this.reports.status(query);
  }

  @MessagePattern(MountSnapshot.pattern)
  mount(@Payload() request: RequestOf<typeof MountSnapshot>): Promise<Outcome> {
    return this.mounts.mount(request);
  }

  @MessagePattern(RestoreSnapshot.pattern)
  restore(@Payload() request: RequestOf<typeof RestoreSnapshot>): Promise<Outcome> {
    return this.restores.restore(request);
  }
}
