import { Module } from '@nestjs/common';
import { ComponentTemplatesController } from './component-templates.controller';
import { IndexTemplatesController } from './index-templates.controller';
import { LegacyTemplatesController } from './legacy-templates.controller';
import { SimulationController } from './simulation.controller';

@Module({
  controllers: [
    ComponentTemplatesController,
    IndexTemplatesController,
    LegacyTemplatesController,
    SimulationController,
  ],
})
export class TemplatesModule {}
