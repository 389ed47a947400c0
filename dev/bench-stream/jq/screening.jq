.address.country as $country
| if $country == "XA" or $country == "XB" or $country == "XC" then "block"
  elif .payment.risk > 0.8 and .customer.ageDays < 30 then "block"
  elif (.customer.verified | not) and .payment.risk > 0.5 then "review"
  elif .payment.method == "giftcard" then "review"
  else "allow" end
