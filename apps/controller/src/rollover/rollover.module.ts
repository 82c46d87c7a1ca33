import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { RolloverController } from './rollover.controller';
import { RolloverService } from './rollover.service';

@Module({
  imports: [CommandsModule],
  controllers: [RolloverController],
  providers: [RolloverService],
  exports: [RolloverService],
})
export class RolloverModule {}
