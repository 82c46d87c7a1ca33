import { Module } from '@nestjs/common';
import { HttpModule } from '../http/http.module';
import { SearchModule } from '../search/search.module';
import { CatClusterController } from './cat-cluster.controller';
import { CatIndicesController } from './cat-indices.controller';
import { CatNamesController } from './cat-names.controller';
import { CatNodesController } from './cat-nodes.controller';
import { CatShardsController } from './cat-shards.controller';

@Module({
  imports: [HttpModule, SearchModule],
  controllers: [
    CatClusterController,
    CatIndicesController,
    CatNamesController,
    CatNodesController,
    CatShardsController,
  ],
})
export class CatModule {}
