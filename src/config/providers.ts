export interface Provider {
  title: string;
  /** Its page under docs/guides. */
  guide: string;
  imapHost: string;
  outgoing: Record<string, string | number | boolean>;
  /** Unset if the service takes a password. `tenant` is the operator's organization, if the service needs it. */
  oauth?: (tenant: string) => { token_url: string; authorize_url: string; scope: string };
  /** The settings that the operator must add, each with where it comes from. */
  credentials: Record<string, string>;
}

const FROM_CONSENT = 'What "postern authorize" prints.';

export const providers = {
  microsoft: {
    title: 'Microsoft 365',
    guide: 'microsoft-365',
    imapHost: 'outlook.office365.com',
    outgoing: { relay: 'smtp://smtp.office365.com:587', relay_connections: 3, bounce_addresses: false },
    oauth: (tenant) => ({
      token_url: `https://login.microsoftonline.com/${tenant}/oauth2/v2.0/token`,
      authorize_url: `https://login.microsoftonline.com/${tenant}/oauth2/v2.0/authorize`,
      scope:
        'https://outlook.office.com/IMAP.AccessAsUser.All https://outlook.office.com/SMTP.Send offline_access',
    }),
    credentials: {
      client_id: 'The "Application (client) ID" of your app registration.',
      client_secret: 'The value of its secret.',
      refresh_token: FROM_CONSENT,
    },
  },
  google: {
    title: 'Google Workspace',
    guide: 'google-workspace',
    imapHost: 'imap.gmail.com',
    outgoing: { relay: 'smtps://smtp.gmail.com:465', relay_connections: 3, bounce_addresses: false },
    oauth: () => ({
      token_url: 'https://oauth2.googleapis.com/token',
      authorize_url: 'https://accounts.google.com/o/oauth2/v2/auth?access_type=offline&prompt=consent',
      scope: 'https://mail.google.com/',
    }),
    credentials: {
      client_id: 'The ID of your OAuth client of the type "Desktop app".',
      client_secret: 'Its secret.',
      refresh_token: FROM_CONSENT,
    },
  },
  fastmail: {
    title: 'Fastmail',
    guide: 'fastmail',
    imapHost: 'imap.fastmail.com',
    outgoing: { relay: 'smtps://smtp.fastmail.com:465', relay_connections: 3, bounce_addresses: false },
    credentials: { password: 'An app password for IMAP and SMTP.' },
  },
} satisfies Record<string, Provider>;

export type ProviderName = keyof typeof providers;
