import { Module } from '@nestjs/common';
import { FieldCapabilitiesController } from './field-capabilities.controller';
import { FieldMappingsController } from './field-mappings.controller';

@Module({ controllers: [FieldCapabilitiesController, FieldMappingsController] })
export class FieldsModule {}
