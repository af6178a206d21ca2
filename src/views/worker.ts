import { asBuffer, serveTasks } from '../threads/pool.js';
import { perform, type Task } from './tasks.js';

serveTasks(({ task, raw }: { task: Task; raw: Uint8Array | null }) => perform(task, raw && asBuffer(raw)));
