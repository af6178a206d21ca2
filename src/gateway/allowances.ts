import type { Trust } from '../security/trust.js';
import { type Allowance, hourlyAllowance } from '../store/tallies.js';
import type { Mail } from './mail.js';

/** Each trust level counts apart, so that forged mail cannot use up the allowance of proved mail. */
export function senderAllowance(mail: Mail, trust: Trust): Promise<Allowance> {
  return hourlyAllowance(
    mail.read,
    `mails ${trust} ${mail.from.address}`,
    hourlyLimit(mail, 'sender_messages_per_hour'),
  );
}

export function registrationAllowance(mail: Mail): Promise<Allowance> {
  return hourlyAllowance(mail.read, 'registrations', hourlyLimit(mail, 'registrations_per_hour'));
}

/** Zero is no limit: old mail from an archive and an admin's retry are not counted. */
function hourlyLimit(
  { tracker, arrival }: Mail,
  name: 'sender_messages_per_hour' | 'registrations_per_hour',
): number {
  return arrival.envelope.archive || arrival.retry ? 0 : tracker.config.limits[name];
}
