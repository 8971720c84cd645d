import type { MailFacts, Texts } from "./texts";

function subject({ name, daysLeft }: MailFacts): string {
  const password = `Ihr Passwort für den Cloud-Benutzer „${name}“`;
  if (daysLeft === undefined) return `${password} ist abgelaufen`;
  return `${password} läuft in ${["weniger als 24 Stunden", "einem Tag"][daysLeft] ?? `${daysLeft} Tagen`} ab`;
}

function advice({ daysLeft, isKeystone, passwordUrl }: MailFacts): string[] {
  const place = passwordUrl ? `unter ${passwordUrl}` : "auf Ihrer gewohnten Anmeldeseite.";
  if (daysLeft !== undefined) return [`Bitte ändern Sie es rechtzeitig ${place}`];
  if (isKeystone) {
    return [
      "Sie können sich damit nicht mehr anmelden. Das gilt auch für Programme, die dieses Passwort verwenden.",
      `Mit dem alten Passwort können Sie aber noch ein neues festlegen. Versuchen Sie dazu eine Anmeldung ${place}\n` +
        "Wird Ihnen dort keine Passwortänderung angeboten, lassen Sie das Passwort bitte zurücksetzen.",
    ];
  }
  return [
    "An der Konsole können Sie sich damit nicht mehr anmelden. Programme, die die API nutzen, laufen weiter.",
    "Die Cloud schickt Ihnen eine eigene E-Mail mit einem Link. Bitte legen Sie darüber ein neues Passwort fest.",
    `Haben Sie keine solche E-Mail erhalten, nutzen Sie die Funktion für vergessene Passwörter ${place}`,
  ];
}

function stageHeading(stage: number): string {
  return stage === 0 ? "Abgelaufene Passwörter:" : `Erinnerung ${stage} ${stage === 1 ? "Tag" : "Tage"} vor Ablauf:`;
}

export const de: Texts = {
  time: ({ year, month, day, hour, minute, zone }) => `${day}.${month}.${year}, ${hour}:${minute} Uhr (${zone})`,
  subject,
  paragraphs: (facts) => [
    "Guten Tag,",
    `${subject(facts)}.`,
    `${facts.account ? `Konto: ${facts.account}\n` : ""}Benutzer: ${facts.name}\nAblauf: ${facts.expiry}`,
    ...advice(facts),
    // After a colon the contact needs no grammatical case.
    `Sie brauchen Hilfe oder möchten wissen, ob diese E-Mail echt ist? Ihr Kontakt: ${facts.contact}\n` +
      "Wir fragen Sie nie nach Ihrem Passwort.",
  ],
  digestTitle: (account) => `Passwort-Erinnerungen für ${account}`,
  stageHeading,
  refusalHeading: {
    mailboxGone: "Diese Postfächer gibt es nicht. Bitte korrigieren Sie die Adressen und informieren Sie die Personen:",
    refused:
      "Der Mailserver hat die Mail an diese Adressen abgelehnt. Der Versand wird bei jedem Lauf wiederholt. Bitte prüfen Sie die Adressen:",
  },
  inDomain: (name, domain) => `${name} in der Domäne ${domain}`,
  remark: {
    noAddress: "keine gültige E-Mail-Adresse, bitte persönlich informieren",
    mailboxGone: "E-Mail nicht zugestellt, bitte persönlich informieren",
    refused: "E-Mail nicht zugestellt, bitte persönlich informieren",
    notSent: "E-Mail noch nicht versandt, der nächste Lauf versucht es erneut",
  },
};
