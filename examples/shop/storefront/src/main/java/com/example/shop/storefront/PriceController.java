package com.example.shop.storefront;

import com.example.shop.catalog.Catalog;
import com.example.shop.tax.Vat;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class PriceController {
    private final Catalog catalog;
    private final Vat vat;

    public PriceController(Catalog catalog, Vat vat) {
        this.catalog = catalog;
        this.vat = vat;
    }

    @GetMapping(path = "/prices/{sku}", produces = "text/plain")
    public ResponseEntity<String> price(@PathVariable("sku") String sku) {
        return ResponseEntity.of(catalog.find(sku).map(product -> vat.gross(product.netPrice()).toPlainString()));
    }
}
