// The wording of letters and card faces. A scheme can replace any of it. The Welsh has not been checked by a translator.

export const LANGUAGES = ['en', 'cy', 'both'] as const;
export type Language = (typeof LANGUAGES)[number];
export type OneLanguage = Exclude<Language, 'both'>;

export const LANGUAGE_NAMES: Record<Language, string> = {
  en: 'English',
  cy: 'Welsh',
  both: 'Welsh and English',
};

/** What each is for, then its English and its Welsh. A blank in Welsh takes the English. */
export const TEXTS = {
  sender: ['Who letters are from', '{scheme}', ''],
  senderAddress: ['Your postal address', '', ''],
  contact: ['How to contact you', '', ''],
  signOff: ['Sign-off', 'Yours sincerely\n{sender}', 'Yn gywir\n{sender}'],
  scheme: ['The card’s name', '', ''],
  greeting: ['Greeting', 'Dear {name},', 'Annwyl {name},'],
  toGuardian: ['To a parent or guardian', 'Parent or guardian of {name}', 'Rhiant neu warcheidwad {name}'],
  heading: ['Heading of the card letter', 'Your new card', 'Eich cerdyn newydd'],
  childHeading: ['Heading, to a parent or guardian', 'A new card for {name}', 'Cerdyn newydd i {name}'],
  body: [
    'Opening of the card letter',
    'Here is your new card. It is ready to use: hold it flat against the reader.',
    'Dyma eich cerdyn newydd. Mae’n barod i’w ddefnyddio: daliwch ef yn wastad yn erbyn y darllenydd.',
  ],
  childBody: [
    'Opening, to a parent or guardian',
    'Here is the new card for {name}. It is ready to use: hold it flat against the reader.',
    'Dyma’r cerdyn newydd ar gyfer {name}. Mae’n barod i’w ddefnyddio: daliwch ef yn wastad yn erbyn y darllenydd.',
  ],
  own: ['Your own paragraph', '', ''],
  aboutPin: [
    'About the PIN',
    'Some details on the card can be read only with its PIN. If it is forgotten, bring the card in and we will set a new one.',
    'Dim ond gyda’r PIN y gellir darllen rhai manylion ar y cerdyn. Os caiff ei anghofio, dewch â’r cerdyn atom a byddwn yn gosod un newydd.',
  ],
  pinFollows: ['Where a PIN is sent', 'The PIN is in a separate letter.', 'Mae’r PIN mewn llythyr ar wahân.'],
  ifLost: [
    'If it is lost',
    'If the card is lost or stolen, tell us at once so that we can cancel it.',
    'Os caiff y cerdyn ei golli neu ei ddwyn, dywedwch wrthym ar unwaith er mwyn i ni allu ei ganslo.',
  ],
  pinHeading: ['Heading of the PIN letter', 'Your PIN', 'Eich PIN'],
  childPinHeading: ['PIN heading, to a parent or guardian', 'The PIN for {name}', 'Y PIN ar gyfer {name}'],
  pinBody: [
    'The PIN letter',
    'This is the PIN for the card ending {lastDigits}. Keep it secret, and do not keep it with the card.',
    'Dyma’r PIN ar gyfer y cerdyn sy’n gorffen â {lastDigits}. Cadwch ef yn gyfrinach, a pheidiwch â’i gadw gyda’r cerdyn.',
  ],
  cardNumber: ['“Card number”', 'Card number', 'Rhif y cerdyn'],
  validUntil: ['“Valid until”', 'Valid until', 'Yn ddilys tan'],
  services: ['“Services”', 'Services', 'Gwasanaethau'],
  expires: ['“Expires”, on the card', 'Expires', 'Daw i ben'],
  ifFound: [
    'On the back of the card',
    'If you find this card, please return it to {sender}.',
    'Os dewch o hyd i’r cerdyn hwn, dychwelwch ef i {sender}.',
  ],
} as const satisfies Record<string, [purpose: string, english: string, welsh: string]>;

export type TextKey = keyof typeof TEXTS;
export const TEXT_KEYS = Object.keys(TEXTS) as [TextKey, ...TextKey[]];

/** What a letter to a parent or guardian says in place of these. */
export const ABOUT_A_CHILD: Partial<Record<TextKey, TextKey>> = {
  heading: 'childHeading',
  body: 'childBody',
  pinHeading: 'childPinHeading',
};
