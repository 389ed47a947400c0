(reduce .items[] as $item (0; . + $item.price * $item.qty)) as $subtotal
| .customer.tier as $tier
| (if $tier == "gold" and $subtotal > 500 then 0.2
   elif $tier == "gold" then 0.1
   elif $tier == "silver" then 0.05
   elif $subtotal > 1000 then 0.03
   else 0 end) as $rate
| {
    id,
    discount: $rate,
    total: ($subtotal * (1 - $rate)),
    shipping: (if $subtotal >= 100 then 0 elif .address.country == "US" then 4.99 else 14.99 end)
  }
