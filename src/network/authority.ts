import { type SecureContext, createSecureContext, rootCertificates } from 'node:tls';

const contexts = new Map<string, SecureContext>();

/** Trusts `ca` beside Node's own authorities. Kept, since parsing all of those blocks for a moment. */
export function trusting(ca: string): SecureContext {
  if (!contexts.has(ca)) contexts.set(ca, createSecureContext({ ca: [...rootCertificates, ca] }));
  return contexts.get(ca)!;
}
