import { Module } from '@nestjs/common';
import { AsyncSearchController } from './long-reads/async-search.controller';
import { AsyncSearches } from './long-reads/async-searches';
import { Leases } from './long-reads/leases';
import { PointInTimeController } from './long-reads/point-in-time.controller';
import { PointsInTime } from './long-reads/points-in-time';
import { ScrollController } from './long-reads/scroll.controller';
import { Scrolls } from './long-reads/scrolls';
import { MultiSearchController } from './multi-search.controller';
import { SearchRunner } from './rounds/search-runner';
import { SearchPlanner } from './search-planner';
import { SearchController } from './search.controller';
import { SearchService } from './search.service';
import { TermsLookups } from './terms-lookups';

@Module({
  controllers: [
    SearchController,
    MultiSearchController,
    ScrollController,
    PointInTimeController,
    AsyncSearchController,
  ],
  providers: [
    SearchService,
    SearchPlanner,
    SearchRunner,
    TermsLookups,
    Leases,
    Scrolls,
    PointsInTime,
    AsyncSearches,
  ],
  exports: [SearchService, TermsLookups],
})
export class SearchModule {}
