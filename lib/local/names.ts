import { controlTableName } from '../store/table.js';

export const LOCAL_ENVIRONMENT = 'local';
export const LOCAL_TABLE = controlTableName(LOCAL_ENVIRONMENT);
