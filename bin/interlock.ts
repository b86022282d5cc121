#!/usr/bin/env node
import { runInProcess } from '../lib/cli/process.js';
import { runCommand } from '../lib/cli/program.js';

await runInProcess((context) => runCommand(context, process.argv.slice(2)));
