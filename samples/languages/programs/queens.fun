# In how many ways can n queens share a board of n by n squares?

let rec attacks column distance placed =
  if null placed then false
  else if head placed = column then true
  else if head placed = column + distance then true
  else if head placed = column - distance then true
  else attacks column (distance + 1) (tail placed)
in
let rec sum term n = if n = 0 then 0 else term n + sum term (n - 1)
in
fun size ->
  let rec count rows placed =
    if rows = 0 then 1
    else sum (fun column ->
               if attacks column 1 placed then 0 else count (rows - 1) (column :: placed))
             size
  in count size nil
