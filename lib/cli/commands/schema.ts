import { pipelineJsonSchema } from '../../config/index.js';
import { type Context, EXIT, type ExitCode } from '../context.js';

export function schema({ terminal }: Context): ExitCode {
  terminal.json(pipelineJsonSchema());
  return EXIT.fine;
}
