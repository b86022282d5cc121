export { checkValue } from './check.js';
export { partOf, readDocuments, type Document } from './documents.js';
export { choiceField, dateField, durationField, switchField, textField, wholeNumberField } from './fields.js';
export { formatProblem, problemAt, type Locate, type Located, type Path, type Problem } from './problem.js';
export { parseDuration } from './scalars.js';
