import { Module } from '@nestjs/common';
import { SearchModule } from '../search/search.module';
import { FieldCapabilitiesController } from './field-capabilities.controller';
import { FieldMappingsController } from './field-mappings.controller';
import { IndexFilter } from './index-filter';

@Module({
  imports: [SearchModule],
  providers: [IndexFilter],
  controllers: [FieldCapabilitiesController, FieldMappingsController],
})
export class FieldsModule {}
