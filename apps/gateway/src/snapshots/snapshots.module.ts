import { Module } from '@nestjs/common';
import { AnalysisController } from './analysis.controller';
import { CatSnapshotsController } from './cat-snapshots.controller';
import { ListingController } from './listing.controller';
import { PoliciesController } from './policies.controller';
import { RecoverySurvey } from './recovery-survey';
import { RecoveryController } from './recovery.controller';
import { RepositoriesController } from './repositories.controller';
import { RestoreController } from './restore.controller';
import { SnapshotsController } from './snapshots.controller';

@Module({
  controllers: [
    AnalysisController,
    CatSnapshotsController,
    ListingController,
    PoliciesController,
    RecoveryController,
    RepositoriesController,
    RestoreController,
    SnapshotsController,
  ],
  providers: [RecoverySurvey],
})
export class SnapshotsModule {}
