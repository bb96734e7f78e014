Prints its input backwards

>> , [ > , ]      read a byte into each cell; at the end of the input a cell stays 0
< [-]             forget the last line end
< [ . < ]         print on the way back
++++++++++ .      end the line
