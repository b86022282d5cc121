import { InterlockError, messageOf } from '../core/errors.js';
import { slackFields } from './message.js';
import { once } from './once.js';
import type { Alert, AlertPorts, Outcome } from './ports.js';
import { post } from './post.js';
import type { Addressee } from './routes.js';
import { sendToSlack } from './slack.js';

async function secretOf({ secrets }: AlertPorts, name: string): Promise<string> {
  // A stored secret often ends in a line break.
  const value = (await secrets.get(name))?.trim();
  if (!value) throw new InterlockError('its secret is empty');
  return value;
}

async function send(ports: AlertPorts, alert: Alert, { key, destination }: Addressee): Promise<Outcome> {
  switch (destination.kind) {
    case 'slack':
      return sendToSlack(ports, alert, {
        key,
        channel: destination.channel,
        token: await secretOf(ports, destination.token),
      });
    case 'webhook': {
      const url = await secretOf(ports, destination.url);
      const body = { ...alert.event, ...slackFields(alert.message) };
      const reply = await post({
        url,
        headers: { 'idempotency-key': alert.event.detail.eventId },
        body,
        guardAddresses: ports.guardAddresses,
      });
      return reply.kind === 'answered' ? { kind: 'sent' } : reply;
    }
    case 'sns':
      return ports.publish(destination.topicArn, alert);
  }
}

/** A secret that is missing or has the wrong form stays so until someone acts. Any other error of AWS's may pass. */
function outcomeOf(error: unknown): Outcome {
  const lasting =
    error instanceof InterlockError || (error instanceof Error && error.name === 'ResourceNotFoundException');
  return { kind: lasting ? 'refused' : 'later', reason: messageOf(error) };
}

/** Sends an alert to one destination, unless it is there already. It throws nothing. */
export function deliver(ports: AlertPorts, alert: Alert, to: Addressee): Promise<Outcome | { readonly kind: 'done' }> {
  return once(ports, alert, ['sent', to.key, alert.event.detail.eventId], () =>
    send(ports, alert, to).catch(outcomeOf),
  ).catch(outcomeOf);
}
