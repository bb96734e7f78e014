# Maps a function that is built from closures over a list: x becomes x + 4 * step.

let compose f g x = f (g x) in
let twice f = compose f f in
let rec map f items = if null items then nil else f (head items) :: map f (tail items) in
fun step -> map (twice twice (fun x -> x + step))
