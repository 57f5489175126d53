from dataclasses import dataclass


@dataclass
class Item:
    name: str
    cents: int
    count: int = 1


class Cart:
    def __init__(self) -> None:
        self.items: list[Item] = []

    def add(self, item: Item) -> None:
        self.items.append(item)

    def total(self) -> int:
        return sum(item.cents * item.count for item in self.items)


class SaleCart(Cart):
    def total(self) -> int:
        return super().total() * 9 // 10
