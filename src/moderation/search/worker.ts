import { serveTasks } from '../../threads/pool.js';
import { perform } from './tasks.js';

serveTasks(perform);
