import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { FillingWatch } from './filling-watch';
import { ResizeController } from './resize.controller';
import { ResizeService } from './resize.service';

@Module({
  imports: [CommandsModule],
  controllers: [ResizeController],
  providers: [FillingWatch, ResizeService],
  exports: [ResizeService],
})
export class ResizeModule {}
