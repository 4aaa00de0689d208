import './MenuButton.css';
import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, Menu, MenuItem, MenuTrigger, Popover } from 'react-aria-components';

export function MenuButton({
  label,
  large,
  items,
}: {
  label: string;
  large?: boolean;
  items: [name: string, act: () => unknown][];
}): ReactNode {
  return (
    <MenuTrigger>
      <Button className={`button button-secondary${large ? '' : ' button-small'}`}>
        {label} <ChevronDown aria-hidden />
      </Button>
      <Popover className="menu" placement="bottom end">
        <Menu>
          {items.map(([name, act]) => (
            <MenuItem key={name} className="menu-item" onAction={act}>
              {name}
            </MenuItem>
          ))}
        </Menu>
      </Popover>
    </MenuTrigger>
  );
}
