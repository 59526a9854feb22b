include!(concat!(env!("OUT_DIR"), "/modules.rs"));

fn main() -> Result<(), heater::Error> {
    let outputs = heater::eval(&heater::Inputs { wanted: 1500, spare: 900, too_hot: false })?;
    println!("power = {}", outputs.power);
    Ok(())
}
