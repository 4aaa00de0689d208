/** The standard's own example. */
export const FREDERICK = {
  cardNumber: '6337100000041301',
  expiry: '2031-05-15',
  forename: 'Frederick',
  surname: 'Yeulett',
  dateOfBirth: '1939-05-16',
  houseNumber: '24',
  postcode: 'PE15 9LX',
};

export const TESS = {
  forename: 'Tess',
  surname: 'Testcard',
  dateOfBirth: '1980-02-29',
  houseNumber: '1',
  postcode: 'ZZ1 1ZZ',
};
