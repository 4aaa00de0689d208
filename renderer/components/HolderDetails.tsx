import './HolderDetails.css';
import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { dateInWords } from '../../shared/dates';
import {
  askedItems,
  chosenServices,
  fieldPath,
  itemValue,
  type NumberedHolder,
} from '../../shared/holder/cardholder';
import type { Respelling } from '../../shared/holder/check';
import { needsPin, type Scheme, type Service } from '../../shared/scheme/scheme';
import { inGroupsOfFour } from '../../shared/words';
import { Button } from './Button';
import { Badge } from './status';

interface Row {
  field: string;
  name: string;
  value: string;
  access: 'open' | 'pin' | 'secret';
}

function rowsOf(service: Service, holder: NumberedHolder): Row[] {
  return askedItems(service).flatMap((item) => {
    const value = itemValue(holder, service, item);
    if (value === undefined) return [];
    const shown = item.format === 'date' ? dateInWords(value) : value;
    return {
      field: fieldPath(service, item),
      name: item.name,
      value: shown,
      access: item.storage === 'pin' ? 'pin' : 'open',
    };
  });
}

function Access({ access }: Pick<Row, 'access'>): ReactNode {
  if (access !== 'pin')
    return <span className="small muted">{access === 'open' ? 'Any reader' : 'Nobody'}</span>;
  return (
    <Badge tone="info">
      <Lock aria-hidden /> With the PIN
    </Badge>
  );
}

interface Props {
  scheme: Scheme;
  holder: NumberedHolder;
  respellings?: Respelling[];
  onChange?(field: string): void;
}

/** Every item on a card, and who can read it. */
export function HolderDetails({ scheme, holder, respellings = [], onChange }: Props): ReactNode {
  const services = chosenServices(scheme, holder);
  const ofTheCard: Row[] = [
    { field: 'cardNumber', name: 'Card number', value: inGroupsOfFour(holder.cardNumber), access: 'open' },
    { field: 'expiry', name: 'Expiry date', value: dateInWords(holder.expiry), access: 'open' },
    ...(services.some(needsPin)
      ? [{ field: 'pin', name: 'PIN', value: 'Set', access: 'secret' } as const]
      : []),
  ];
  return (
    <table className="holder-details">
      <thead>
        <tr>
          <th scope="col">Item</th>
          <th scope="col">Value</th>
          <th scope="col">Who can read it</th>
          {onChange && <td />}
        </tr>
      </thead>
      {services.map((service, at) => {
        const rows = [...rowsOf(service, holder), ...(at ? [] : ofTheCard)];
        return (
          <tbody key={service.id}>
            {at > 0 && (
              <tr>
                <th scope="rowgroup" colSpan={onChange ? 4 : 3}>
                  {service.name}
                  {!rows.length && <span className="small muted"> with no details</span>}
                </th>
              </tr>
            )}
            {rows.map(({ field, name, value, access }) => {
              const respelt = respellings.find((respelling) => respelling.field === field);
              return (
                <tr key={field}>
                  <th scope="row">{name}</th>
                  <td>
                    {respelt?.onCard ?? value} {respelt && <Badge tone="warn">Respelt</Badge>}
                  </td>
                  <td>
                    <Access access={access} />
                  </td>
                  {onChange && (
                    <td className="number">
                      <Button kind="link" onClick={() => onChange(field)}>
                        Change<span className="visually-hidden"> {name}</span>
                      </Button>
                    </td>
                  )}
                </tr>
              );
            })}
          </tbody>
        );
      })}
    </table>
  );
}
