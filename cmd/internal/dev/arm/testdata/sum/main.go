// Command sum runs a loop whose instructions can be counted by hand.
package main

func sumNEON(squared *[4]float32, times int)

func main() { sumNEON(new([4]float32), 1000) }
