from shop.cart import Cart

SHIPPING = 450


class Invoice:
    def __init__(self, cart: Cart) -> None:
        self.cart = cart

    def total(self) -> int:
        return self.cart.total() + SHIPPING

    def summary(self) -> str:
        return f"goods {self.cart.total() / 100:.2f}, to pay {self.total() / 100:.2f}"
