export { Interlock } from './cdk/interlock.js';
export type { InterlockProps, OnEventOptions, SecretField } from './cdk/props.js';
export { EVENT_NAMES, EVENT_SOURCE, type BusEnvelope, type EventDetail, type EventName } from './core/events.js';
