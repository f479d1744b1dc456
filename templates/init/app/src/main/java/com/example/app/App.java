package com.example.app;

import com.example.greeter.Greeter;
import org.apache.commons.lang3.ArrayUtils;

public final class App {
    public static void main(String[] args) {
        System.out.println(Greeter.greet(ArrayUtils.get(args, 0, "world")));
    }
}
