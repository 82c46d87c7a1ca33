import { Module } from '@nestjs/common';
import { RepositoryAnalysisController } from './analysis.controller';
import { CatSnapshotsController } from './cat-snapshots.controller';
import { SnapshotListingController } from './listing.controller';
import { SnapshotPoliciesController } from './policies.controller';
import { RecoverySurvey } from './recovery-survey';
import { RecoveryController } from './recovery.controller';
import { RepositoriesController } from './repositories.controller';
import { RestoreController } from './restore.controller';
import { SnapshotsController } from './snapshots.controller';

@Module({
  controllers: [
    RepositoryAnalysisController,
    CatSnapshotsController,
    SnapshotListingController,
    SnapshotPoliciesController,
    RecoveryController,
    RepositoriesController,
    RestoreController,
    SnapshotsController,
  ],
  providers: [RecoverySurvey],
})
export class SnapshotsModule {}
