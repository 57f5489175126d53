from shop.cart import Cart, Item, SaleCart
from shop.invoice import Invoice

for cart in (Cart(), SaleCart()):
    cart.add(Item("tea", 350, count=2))
    cart.add(Item("cup", 800))
    print(cart.total(), Invoice(cart).summary())
