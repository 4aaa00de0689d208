import { concat } from '../../../shared/bytes';
import type { CommsMode } from '../../../shared/card/rights';
import { Status } from '../../../shared/card/status';
import { refuseUnless, type Outcome, type Reply } from '../protocol';
import type { Handler, Silicon } from '../silicon';

/** A command of one frame with nothing secured in it. `length` is fixed, or a test of what this chip takes. */
export function plain(
  length: number | ((given: number, chip: Silicon) => boolean),
  run: (chip: Silicon, parameters: Uint8Array) => Reply | void,
): Handler {
  return (chip, parameters, ins) => {
    const given = parameters.length;
    refuseUnless(typeof length === 'number' ? given === length : length(given, chip), Status.lengthError);
    chip.channel?.receive(Uint8Array.of(ins), parameters, given, 'plain');
    return run(chip, parameters) ?? {};
  };
}

export function ev1Only(handler: Handler): Handler {
  return (chip, parameters, ins) => {
    refuseUnless(!chip.isD40, Status.unknownCommand);
    return handler(chip, parameters, ins);
  };
}

interface Payload {
  length: number;
  mode: CommsMode;
  /** Whether the data may go on in further frames. */
  chained?: boolean;
  run(data: Uint8Array): void;
}

/** A clear header, from which `expect` works out the data to come and how it is secured. */
export function withPayload(
  headerLength: number,
  expect: (chip: Silicon, header: Uint8Array) => Payload,
): Handler {
  return (chip, parameters, ins) => {
    refuseUnless(parameters.length >= headerLength, Status.lengthError);
    const header = parameters.slice(0, headerLength);
    const { length, mode, chained, run } = expect(chip, header);
    const due = chip.channel?.wireLength(length, mode) ?? length;
    const collect = (wire: Uint8Array): Outcome => {
      if (chained && wire.length < due) {
        const next = (more: Uint8Array): Outcome => {
          refuseUnless(more.length, Status.lengthError);
          return collect(concat(wire, more));
        };
        return { data: new Uint8Array(), next };
      }
      refuseUnless(wire.length === due, Status.lengthError);
      run(chip.channel?.receive(concat([ins], header), wire, length, mode) ?? wire);
      return {};
    };
    return collect(parameters.slice(headerLength));
  };
}
