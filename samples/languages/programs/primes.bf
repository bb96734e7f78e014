Prints a mark for each number n from 2 to 255: a hash if it is prime and a dot if not

The cells are  n  d  count  left  flag  zero  spare  divisors  mark  spare

++ [                                                for each n until it wraps around
  [>+>+<<-] >>[<<+>>-] <-                             d = n minus 1
  [                                                   for each d down to 1
    <[>>+>+<<<-] >>>[<<<+>>>-] <                        count = n
    [                                                   count times
      >>+< [>-] > [                                       if left is 0
        <<<[>>+>>>+<<<<<-] >>>>>[<<<<<+>>>>>-] <<->         left = d
      ] <<
      -<-                                                 decrement left
    ]
    >>+< [[-]>-] > [->>>+<<] <<                         if left is 0 then d is a divisor
    <<-
  ]
  >>>>>>>> +++++[<+++++++>-]                          mark = hash
  <<- [[-] >+++++++++++<]                             or dot if 1 is not the only divisor
  >. [-]
  <<<<<<<<+
]
++++++++++ .
